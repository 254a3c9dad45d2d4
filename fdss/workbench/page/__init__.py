"""What a series' page shows: its chart, its grid, and the layers of detail."""
