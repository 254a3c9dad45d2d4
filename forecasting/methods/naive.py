"""Methods that repeat the past, and the straight line. Others are measured against these."""

import numpy as np

from forecasting.methods.fit import Fit
from forecasting.preparation.prepared import Prepared
from forecasting.statistics import fit_line


def naive(series: Prepared, horizon: int) -> Fit:
    return Fit(np.full(horizon, series.filled[-1]))


def seasonal_naive(series: Prepared, horizon: int) -> Fit:
    return Fit(np.resize(series.filled[-series.season_length :], horizon))


def naive2(series: Prepared, horizon: int) -> Fit:
    """The last value, moved from its own season to each of the coming ones."""
    last = series.base[-1]
    shift = series.season_over(len(series), horizon) - series.season_over(len(series) - 1, 1)
    return Fit(last * np.exp(shift) if series.in_logs else last + shift)


def regression(series: Prepared, horizon: int) -> Fit:
    intercept, slope, *_ = fit_line(series.adjusted)
    ahead = np.arange(len(series), len(series) + horizon, dtype=np.float64)
    return Fit(series.reseasoned(intercept + slope * ahead))
