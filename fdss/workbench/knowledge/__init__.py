"""What a person knows of a series, and corrections to its history."""
