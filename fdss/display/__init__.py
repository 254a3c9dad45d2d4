"""How numbers, charts and forms look on every page."""
