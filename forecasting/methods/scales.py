"""A series on the plain or the log scale, with its long season set aside, ready to smooth."""

from dataclasses import dataclass

import numpy as np

from forecasting.arrays import Floats
from forecasting.methods.grid import NO_SEASON
from forecasting.methods.smoothing import Smoother
from forecasting.preparation.prepared import Prepared
from forecasting.preparation.seasons import long_season, repeat_long_season, seasonal_indices

LATEST = 1_400  # Smoothing has long forgotten what came before.


@dataclass(frozen=True)
class Scaled:
    in_logs: bool
    y: Floats
    season: Floats
    long_season_ahead: Floats | float

    @property
    def adjusted(self) -> Floats:
        return self.y - self.season[np.arange(len(self.y)) % len(self.season)]

    def forecast(self, smoother: Smoother, horizon: int) -> Floats:
        path = smoother.run(self.y, horizon, self.season) + self.long_season_ahead
        return np.exp(np.minimum(path, 50)) if self.in_logs else path


def scaled(series: Prepared, horizon: int, *, in_logs: bool) -> Scaled:
    y = np.log(series.cleaned) if in_logs else series.cleaned
    length = series.season_length if series.has_two_cycles else 1
    ahead: Floats | float = 0.0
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
