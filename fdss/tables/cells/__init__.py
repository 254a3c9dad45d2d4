"""From a file's bytes to a rectangle of text."""
