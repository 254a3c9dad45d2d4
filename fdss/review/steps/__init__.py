"""Importing these registers their steps."""

from fdss.review.steps import cycles, looking_back, warnings

__all__ = ["cycles", "looking_back", "warnings"]
