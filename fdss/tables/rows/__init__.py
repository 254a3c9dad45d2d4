"""What the rows of a report are: series, groups, subtotals or measures."""
