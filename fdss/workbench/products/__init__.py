"""Products that are launched, replaced and ended."""
