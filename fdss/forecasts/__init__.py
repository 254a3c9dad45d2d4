"""Runs that score and forecast a cycle, and the system forecasts they store."""
