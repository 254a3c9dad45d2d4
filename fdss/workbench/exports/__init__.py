"""Forecasts written to files: by series, at any level, and by a job where they are many."""
