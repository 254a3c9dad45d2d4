"""The plan grid: what it shows, and how what is typed in it is judged and saved."""
