"""From a sheet as a planner keeps it to one with a plain header."""
