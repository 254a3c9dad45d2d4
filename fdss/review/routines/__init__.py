"""Importing these registers their routines."""

from fdss.review.routines import cycles, looking_back, thinning, warnings

__all__ = ["cycles", "looking_back", "thinning", "warnings"]
