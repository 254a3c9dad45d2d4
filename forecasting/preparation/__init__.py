"""Making a series fit to describe and forecast: gaps, outliers, seasons and scale."""
