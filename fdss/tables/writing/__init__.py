"""Writing CSV files and workbooks."""
