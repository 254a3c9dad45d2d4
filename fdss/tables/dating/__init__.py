"""Which calendar a file keeps: its frequency, its fiscal year and its way of numbering weeks."""
