"""From a method's path to the series' own terms: its pattern, its floor and ceiling, its units."""

from typing import NamedTuple

import numpy as np

from forecasting.arrays import Floats
from forecasting.intervals import Band
from forecasting.kernels import kernel
from forecasting.preparation.demand import Demand
from forecasting.preparation.prepared import Prepared

LIKELY_TO_RESUME = 0.975  # With a smaller chance, the intervals reach down to zero.


class Bounds(NamedTuple):
    history: Floats  # In the terms of the method's path.
    factors: Floats
    chance: float  # That sales resume after a stock-out.
    floor: float
    ceiling: float
    unit: float

    def plausible(self, path: Floats) -> Floats:
        """Compound growth from a short or erratic history must not run away."""
        return _plausible(path, self.history, self.floor)

    def points(self, paths: Floats) -> Floats:
        expected = np.maximum(paths, self.floor) * self.factors * self.chance
        return np.minimum(expected, self.ceiling) * self.unit

    def restore(self, path: Floats, band: Band) -> Floats:
        """Rows: the forecast, then each interval's lower and upper limit."""
        return _restore(path, band.below, band.above, *self[1:])


def bounds_of(series: Prepared, horizon: int, *, literal: bool) -> Bounds:
    """A literal method has worked on the history as it is."""
    pattern = None if literal else series.pattern
    history = series.base if pattern else series.filled
    return Bounds(
        np.append(history, 0.0) if series.demand is Demand.ENDED else history,
        series.pattern_over(len(series), horizon) if pattern else np.ones(horizon),
        1.0 if literal else series.chance_of_resuming,
        0.0 if series.never_negative else -np.inf,
        series.ceiling,
        series.unit,
    )


@kernel
def _plausible(path: Floats, history: Floats, floor: float) -> Floats:
    low, high, kept = history.min(), history.max(), np.empty(len(path))
    for h in range(len(path)):
        room = (high - low) * (2 + (h + 1) * (3 / len(history)))
        kept[h] = min(max(path[h], low - room, floor), high + room)
    return kept


@kernel
def _restore(
    path: Floats,
    below: Floats,
    above: Floats,
    factors: Floats,
    chance: float,
    floor: float,
    ceiling: float,
    unit: float,
) -> Floats:
    rows = np.empty((1 + 2 * len(below), len(path)))
    for h in range(len(path)):
        point = min(path[h] * factors[h] * chance, ceiling)
        rows[0, h] = point * unit
        for level in range(len(below)):
            low = (path[h] - below[level, h]) * factors[h] if chance > LIKELY_TO_RESUME else 0.0
            rows[1 + 2 * level, h] = min(max(low, floor), point) * unit
            rows[2 + 2 * level, h] = min((path[h] + above[level, h]) * factors[h], ceiling) * unit
    return rows
