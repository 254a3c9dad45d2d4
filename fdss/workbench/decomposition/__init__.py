"""Splitting a series into a volume and a rate, by causal forces."""
