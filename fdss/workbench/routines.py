"""Importing these registers their routines."""

from fdss.workbench.exports import preparing
from fdss.workbench.totals import changes

__all__ = ["changes", "preparing"]
