"""Finding the table, and its periods, inside a sheet."""
