"""Importing these registers their steps."""

from fdss.review.steps import cycles, warnings

__all__ = ["cycles", "warnings"]
