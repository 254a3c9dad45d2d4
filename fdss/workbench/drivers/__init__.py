"""Planned values of drivers such as a price: trying them, and saving them."""
