"""Files that come back in: an edited export, or what people know about many series."""
