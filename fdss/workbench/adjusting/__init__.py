"""Changing a final forecast: the steps before it, the verdict, approval and the next cycle."""
