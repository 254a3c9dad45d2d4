"""A cycle's totals at every level, kept equal to the sums of their series."""
