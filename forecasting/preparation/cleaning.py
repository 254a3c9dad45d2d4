"""Filling gaps and tempering outliers."""

import numpy as np

from forecasting.arrays import Floats
from forecasting.kernels import kernel
from forecasting.preparation.seasons import seasonal_indices
from forecasting.statistics import median, typical_change

OUTLIER_SPREADS = 4.0  # How far from both neighbours, in spreads of the series' changes.
UNUSUAL_LAST_SPREADS = 3.0
FEWEST_TO_JUDGE = 8
FEWEST_SPIKES = 3  # Fewer are one-offs. This many will come again.


def fill_gaps(y: Floats, season_length: int) -> Floats:
    """A straight line across each gap, with the seasonal pattern on top."""
    missing = np.isnan(y)
    if not missing.any():
        return y
    gaps, known = missing.nonzero()[0], (~missing).nonzero()[0]
    seen, filled = y[known], y.copy()
    filled[gaps], lowest = np.interp(gaps, known, seen), seen.min()
    for _ in range(4):  # Each round's seasonal pattern is less flattened by the gaps.
        season = seasonal_indices(filled, season_length)
        line = np.interp(gaps, known, seen - season[known % season_length])
        filled[gaps] = np.maximum(line + season[gaps % season_length], lowest)
    return filled


@kernel
def outlier_excess(y: Floats, season: Floats) -> Floats:
    """How much to take off each value: zero except at a spike that the series returns from.

    A spike that recurs a season earlier or later is a pattern, and stays.
    """
    n, length = len(y), len(season)
    excess, adjusted = np.zeros(n), np.empty(n)
    if n < FEWEST_TO_JUDGE:
        return excess
    for t in range(n):
        adjusted[t] = y[t] - season[t % length]
    drift, spread = typical_change(adjusted)
    for t in range(1, n - 1):
        before = adjusted[t] - adjusted[t - 1] - drift
        after = adjusted[t] - adjusted[t + 1] + drift
        if before * after > 0 and min(abs(before), abs(after)) > OUTLIER_SPREADS * spread:
            excess[t] = (before + after) / 2
    # A spike distorts its season's index, which makes that season's ordinary values look wild.
    for t in range(1, n - 1):
        if excess[t] and length > 1 and n >= 2 * length:
            beyond = y[t] - (y[t - 1] + y[t + 1]) / 2 - _usual_spike(y, t, length)
            is_wild = beyond * excess[t] > 0 and abs(beyond) > OUTLIER_SPREADS * spread
            excess[t] = beyond if is_wild else 0.0
    excess[-1] = _last_spike(adjusted, excess)
    return excess


@kernel
def _last_spike(adjusted: Floats, excess: Floats) -> float:
    """Where spikes keep coming and going, a last value as high as they is one more, not a step."""
    heights, count = np.empty(len(excess)), 0
    for height in excess:
        if height > 0:
            heights[count], count = height, count + 1
    last = adjusted[-1] - max(adjusted[-2], median(adjusted[-FEWEST_TO_JUDGE:]))
    return last if count >= FEWEST_SPIKES and last > 0.7 * median(heights[:count]) else 0.0


@kernel
def _usual_spike(y: Floats, at: int, length: int) -> float:
    """The median height above its neighbours of the same season in nearby cycles."""
    heights, count = np.zeros(6), 0
    for t in range(at - 3 * length, at + 3 * length + 1, length):
        if t != at and 0 < t < len(y) - 1:
            heights[count] = y[t] - (y[t - 1] + y[t + 1]) / 2
            count += 1
    return median(heights[: max(count, 1)])


@kernel
def last_excess(adjusted: Floats) -> float:
    """Half of an unusual last change: it may be an outlier or a new level, and nobody knows yet."""
    n = len(adjusted)
    if n < FEWEST_TO_JUDGE:
        return 0.0
    total, squares = 0.0, 0.0
    for t in range(1, n - 1):
        total += adjusted[t] - adjusted[t - 1]
        squares += (adjusted[t] - adjusted[t - 1]) ** 2
    mean = total / (n - 2)
    spread = np.sqrt(max(squares - total * mean, 0.0) / (n - 3))
    surprise = float(adjusted[n - 1] - adjusted[n - 2] - mean)
    return surprise / 2 if abs(surprise) > max(UNUSUAL_LAST_SPREADS * spread, 1e-6) else 0.0
