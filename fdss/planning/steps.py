"""Registers the steps of this app's jobs."""

from fdss.planning.events import steps  # noqa: F401
