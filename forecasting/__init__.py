"""Forecasting with arrays in and arrays out."""
