"""The forecaster's pages: the worklist, a series, adjustments and exports."""
