"""What people know is coming: events, holidays and drivers, and what was learned of them."""
