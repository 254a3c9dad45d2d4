"""The stage of a run after the series: their totals, and reconciling them with those."""
