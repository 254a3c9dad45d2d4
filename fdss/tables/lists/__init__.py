"""Files that hold something other than a history."""
