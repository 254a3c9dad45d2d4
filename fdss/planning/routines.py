"""Registers the routines of this app's jobs."""

from fdss.planning.events import routines  # noqa: F401
