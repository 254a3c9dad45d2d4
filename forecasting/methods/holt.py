"""Holt's smoothing for other kernels to call."""

from forecasting.arrays import Floats
from forecasting.kernels import kernel
from forecasting.methods.smoothing import HOLT_GRID, best_line


@kernel
def fit_holt(values: Floats) -> tuple[float, float]:
    """The last level and trend, at the grid's point with the least squared one-step error."""
    # numba freezes a global array as read-only, for which it would compile `best_line` again.
    return best_line(values, HOLT_GRID.copy())
