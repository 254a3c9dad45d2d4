"""The list of a cycle's series: what is selected, its total, and accepting many at once."""
