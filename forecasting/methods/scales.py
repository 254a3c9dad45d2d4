"""A series on the plain or the log scale, with its long season set aside, ready to smooth."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from forecasting.arrays import Floats
from forecasting.methods.grid import NO_SEASON
from forecasting.preparation.prepared import Prepared
from forecasting.preparation.seasons import long_season, repeat_long_season, seasonal_indices

LATEST = 1_400  # Smoothing has long forgotten what came before.


class Scaled(NamedTuple):
    in_logs: bool
    y: Floats
    season: Floats
    long_season_ahead: Floats

    @property
    def adjusted(self) -> Floats:
        return self.y - self.season[np.arange(len(self.y)) % len(self.season)]


def scaled(series: Prepared, horizon: int, *, in_logs: bool) -> Scaled:
    y, season, cycle = _split(series, in_logs)
    if cycle is None:
        return Scaled(in_logs, y, season, np.zeros(horizon))
    ahead = repeat_long_season(cycle, series.long_season_length, 0, horizon)
    return Scaled(in_logs, y, season, ahead)


@lru_cache(maxsize=2)  # The methods ask for both scales, and then the intervals for one.
def _split(series: Prepared, in_logs: bool) -> tuple[Floats, Floats, Floats | None]:
    """The values without the long season, the short season, and a cycle of the long one."""
    y, cycle = np.log(series.base) if in_logs else series.base, None
    length = series.season_length if series.has_two_cycles else 1
    if long_length := series.long_season_length:
        if int(long_length) == length:  # Weekly data has the one season, the year.
            length = 1
        short = seasonal_indices(y, length)[np.arange(len(y)) % length] if length > 1 else 0.0
        cycle = long_season(y - short, long_length)
        y = y - repeat_long_season(cycle, long_length, len(y), 0)
    y = y[-max(LATEST, 4 * length) :]
    return y, seasonal_indices(y, length) if length > 1 else NO_SEASON, cycle
