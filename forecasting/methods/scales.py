"""A series on the plain or the log scale, with its long season set aside, ready to smooth."""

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
    y, ahead = np.log(series.base) if in_logs else series.base, np.zeros(horizon)
    length = series.season_length if series.has_two_cycles else 1
    if long_length := series.long_season_length:
        if int(long_length) == length:  # Weekly data has the one season, the year.
            length = 1
        short = np.resize(seasonal_indices(y, length), len(y))
        pattern = repeat_long_season(
            long_season(y - short, long_length), long_length, len(y), horizon
        )
        y, ahead = y - pattern[: len(y)], pattern[len(y) :]
    y = y[-max(LATEST, 4 * length) :]
    return Scaled(in_logs, y, seasonal_indices(y, length) if length > 1 else NO_SEASON, ahead)
