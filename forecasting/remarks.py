"""Sentences on how the history was read."""

import numpy as np

from forecasting.preparation.prepared import Prepared


def remarks_on(series: Prepared) -> list[str]:
    remarks, unit = list(series.pattern.sentences if series.pattern else ()), series.frequency.unit
    if len(series.ramp):
        remarks.append(f"The launch's first {_some(len(series.ramp), unit)} left out.")
    if len(series.dips):
        remarks += _dips(series)
    if count := len(series.outliers):
        remarks.append(f"{_some(count, 'unusual value')} toned down.")
    return remarks


def _dips(series: Prepared) -> list[str]:
    remarks, unit = [], series.frequency.unit
    returns = int(np.count_nonzero(series.filled[series.dips] < 0))
    if low := len(series.dips) - returns:
        remarks.append(f"{_some(low, unit)} taken for a stock-out or a passing dip, and left out.")
    if returns:
        remarks.append(f"{_some(returns, unit)} taken for returns, and left out.")
    if series.chance_of_resuming < 0.995:
        remarks.append(
            f"Sales may not resume: the forecast is {series.chance_of_resuming:.0%} of the usual."
        )
    return remarks


def _some(count: int, noun: str) -> str:
    return f"{count} {noun}{'s were' if count > 1 else ' was'}"
