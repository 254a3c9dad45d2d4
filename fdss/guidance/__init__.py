"""The guidance engine: what to show, allow and say for a series."""
