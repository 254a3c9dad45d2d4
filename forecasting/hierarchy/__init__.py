"""Totals of series, and the reconciling of the series with them."""
