"""Changing a total: its own plan, the spread over its series, approval and undoing."""
