"""The `fdss` command: one module for each subcommand."""
