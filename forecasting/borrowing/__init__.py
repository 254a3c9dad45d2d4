"""Seasons for series with under two cycles: from their one cycle, and from related series."""
