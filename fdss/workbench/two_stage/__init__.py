"""Two-stage judgment, and its practice."""
