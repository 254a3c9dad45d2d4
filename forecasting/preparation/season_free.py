"""A series without its season, in its own units."""

from dataclasses import dataclass

import numpy as np

from forecasting.arrays import Floats
from forecasting.patterns.pattern import CLOSED
from forecasting.preparation.prepared import Prepared


@dataclass(frozen=True)
class SeasonFree:
    series: Prepared

    @property
    def values(self) -> Floats:
        return self._moved(self.series.filled * self.series.unit, start=0, sign=-1)

    def without_season(self, ahead: Floats) -> Floats:
        """The last axis runs over the periods that follow the history."""
        return self._moved(ahead, start=len(self.series), sign=-1)

    def with_season(self, ahead: Floats) -> Floats:
        return self._moved(ahead, start=len(self.series), sign=1)

    def _moved(self, values: Floats, *, start: int, sign: int) -> Floats:
        series, count = self.series, values.shape[-1]
        season, factors = series.season_over(start, count), series.pattern_over(start, count)
        scale, shift = (np.exp(season), 0.0) if series.in_logs else (1.0, season * series.unit)
        if sign > 0:
            return np.asarray((values * scale + shift) * factors)
        # While it is closed, only a sale is news: it counts on top of the usual level.
        usual = series.base[np.minimum(np.arange(start, start + count), len(series) - 1)]
        plain = np.where(
            factors < CLOSED,
            values + (1 - factors) * usual * series.unit,
            values / np.maximum(factors, CLOSED),
        )
        return np.asarray((plain - shift) / scale)
