"""A series without its season, in its own units."""

from dataclasses import dataclass

import numpy as np

from forecasting.arrays import Floats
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
        season = sign * self.series.season_over(start, values.shape[-1])
        if self.series.in_logs:
            return np.asarray(values * np.exp(season))
        return values + season * self.series.unit
