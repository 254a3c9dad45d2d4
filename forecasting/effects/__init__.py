"""What is known ahead: drivers, holidays and events, taken out of history and put back."""
