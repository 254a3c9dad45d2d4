"""The FDSS web application and the `fdss` command."""
