"""Rule sets, what people state about a series, and stored scores."""
