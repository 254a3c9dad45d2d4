"""The classic smoothing methods, each a grid for the one recursion in `grid.py`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from forecasting.arrays import Floats
from forecasting.kernels import TINY, kernel
from forecasting.methods.fit import Fit, Parts
from forecasting.methods.grid import ALPHAS, NO_SEASON, make_grid, run_grid, smooth
from forecasting.preparation.prepared import Prepared
from forecasting.result import Component
from forecasting.statistics import fit_line

SEASON_SHARES = (0.0, 0.15, 0.4)
STARTING_PERIODS = 10
HOLT_GRID = make_grid(trend_shares=(0.02, 0.05, 0.1, 0.2, 0.35, 0.6))
# Brown's double smoothing with factor a is Holt's with α = a(2 − a) and β = a².
BROWN_GRID = np.array([(a * (2 - a), a * a, 1, 0) for a in np.arange(1, 17) / 20]).T.copy()
ADAPTIVE_RATE = 0.2


@dataclass(frozen=True)
class Smoother:
    alphas: tuple[float, ...] = ALPHAS
    trend_shares: tuple[float, ...] = ()
    dampings: tuple[float, ...] = (1.0,)
    drift_share: float = 0.0  # Of the regression slope.
    carries: bool = False

    @cached_property
    def grids(self) -> tuple[Floats, Floats]:
        """Without and with a season."""
        shared = (self.alphas, self.trend_shares or (0.0,), self.dampings)
        return make_grid(*shared), make_grid(*shared, SEASON_SHARES)

    def run(self, y: Floats, horizon: int, season: Floats = NO_SEASON) -> Floats:
        has_trend = bool(self.trend_shares)
        level, trend, drift = starting_states(y, season, has_trend, self.drift_share)
        grid = self.grids[len(season) > 1]
        return smooth(y, grid, level, trend, drift, season, horizon, self.carries)[0]


@kernel
def starting_states(
    y: Floats, season: Floats, has_trend: bool, drift_share: float
) -> tuple[float, float, float]:
    """Level, trend and drift just before the first value."""
    adjusted = np.empty(len(y))
    for t in range(len(y)):
        adjusted[t] = y[t] - season[t % len(season)]
    trend = fit_line(adjusted[:STARTING_PERIODS])[1] if has_trend else 0.0
    drift = drift_share * fit_line(adjusted)[1]
    first = min(len(y), max(3, len(season) // 2))
    return adjusted[:first].sum() / first - (trend + drift) * (first + 1) / 2, trend, drift


@kernel
def best_line(y: Floats, grid: Floats) -> tuple[float, float]:
    """The last level and trend at the grid's point with the least squared error."""
    no_season = np.zeros(1)
    level, trend, _ = starting_states(y, no_season, len(y) > 1, 0.0)
    ends = run_grid(y, grid, level, trend, 0.0, no_season, len(y) < 0)[1]
    best = 0
    for g in range(grid.shape[1]):
        if ends[2, g] < ends[2, best] * (1 - TINY):
            best = g
    return ends[0, best], ends[1, best]


SINGLE = Smoother()
DAMPED = Smoother(trend_shares=(0.02, 0.1, 0.3), dampings=(0.8, 0.9, 0.97))
THETA = Smoother(drift_share=0.5)  # Equal to the Theta method (Hyndman & Billah 2003).
WINTERS = Smoother(trend_shares=(0.02, 0.1, 0.3))


def ses(series: Prepared, horizon: int) -> Fit:
    return Fit(series.reseasoned(SINGLE.run(series.adjusted, horizon)))


def damped(series: Prepared, horizon: int) -> Fit:
    return Fit(series.reseasoned(DAMPED.run(series.adjusted, horizon)))


def theta(series: Prepared, horizon: int) -> Fit:
    return Fit(series.reseasoned(THETA.run(series.adjusted, horizon)))


def holt(series: Prepared, horizon: int) -> Fit:
    return _line(series, horizon, HOLT_GRID)


def brown(series: Prepared, horizon: int) -> Fit:
    return _line(series, horizon, BROWN_GRID)


def holt_winters(series: Prepared, horizon: int) -> Fit:
    y = series.adjusted + series.season_over(0, len(series))
    return Fit(series.from_working_scale(WINTERS.run(y, horizon, series.season)))


def combining_a(series: Prepared, horizon: int) -> Fit:
    """After Makridakis et al. (1982), without the original's adaptive filter."""
    members = {
        "Single smoothing": ses(series, horizon).path,
        "Adaptive-rate smoothing": series.reseasoned(
            np.full(horizon, adaptive_level(series.adjusted))
        ),
        "Holt's smoothing": holt(series, horizon).path,
        "Brown's smoothing": brown(series, horizon).path,
    }
    components = tuple(Component(title, 1 / len(members), path) for title, path in members.items())
    return Fit(np.mean(list(members.values()), axis=0), parts=Parts.of(components))


@kernel
def adaptive_level(y: Floats) -> float:
    """Trigg & Leach (1967): α is |smoothed error| ÷ smoothed |error|, from the period before."""
    level, alpha, signed, absolute = float(y[0]), ADAPTIVE_RATE, 0.0, 0.0
    for t in range(1, len(y)):
        error = y[t] - level
        level += alpha * error
        signed += ADAPTIVE_RATE * (error - signed)
        absolute += ADAPTIVE_RATE * (abs(error) - absolute)
        if absolute > TINY:
            alpha = abs(signed) / absolute
    return level


def _line(series: Prepared, horizon: int, grid: Floats) -> Fit:
    level, trend = best_line(series.adjusted, grid)
    return Fit(series.reseasoned(level + trend * np.arange(1.0, horizon + 1)))
