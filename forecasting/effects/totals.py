"""A total's effects are those of its series.

Its own forecast is then of their baselines, and reconciling cannot pull their promotions away.
"""

from collections.abc import Iterable

import numpy as np

from forecasting.arrays import Floats, window
from forecasting.effects.events import SMALLEST_FACTOR
from forecasting.effects.known import Known
from forecasting.result import Forecast


def with_and_without(
    values: Floats, net: Floats, start: int, origin: int, made: Forecast | None = None
) -> Floats:
    """Two rows from a series' start, with its effects and without, to be summed into its totals.

    They hold its history up to the origin, and then `made`, which follows the origin.
    """
    rows = np.array([window(start, one, start, origin + 1 - start) for one in (values, net)])
    is_closed, known = np.isnan(rows[1]) & ~np.isnan(rows[0]), np.flatnonzero(np.isfinite(rows[1]))
    if is_closed.any() and known.size:
        rows[1, is_closed] = np.interp(np.flatnonzero(is_closed), known, rows[1, known])
    if made:
        ahead = [made.point, made.point if made.baseline is None else made.baseline]
        rows = np.concatenate([rows, ahead], axis=1)
    return np.where(np.isfinite(rows).all(axis=0), rows, 0.0)


def known_of_total(parts: Iterable[tuple[int, Floats]], start: int, count: int) -> Known:
    """From each series' start and its `with_and_without`, over `count` periods from `start`."""
    sums = np.zeros((2, count))
    for first, rows in parts:
        low, high = max(first, start), min(first + rows.shape[1], start + count)
        if low < high:
            sums[:, low - start : high - start] += rows[:, low - first : high - first]
    factors = np.divide(sums[0], sums[1], out=np.ones(count), where=(sums[1] > 0) & (sums[0] >= 0))
    return Known(of_series=np.maximum(factors, SMALLEST_FACTOR))
