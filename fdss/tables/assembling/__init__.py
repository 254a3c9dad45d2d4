"""From parsed cells to series."""
