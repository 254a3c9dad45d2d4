"""Datasets, their series and history, uploads and cycles."""
