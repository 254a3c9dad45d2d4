"""Importing these registers their steps."""

from fdss.review.steps import cycles, looking_back, thinning, warnings

__all__ = ["cycles", "looking_back", "thinning", "warnings"]
