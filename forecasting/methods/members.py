"""The views of the trend that `auto` combines, run together in one compiled call."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from forecasting.arrays import Floats, Ints
from forecasting.kernels import kernel
from forecasting.methods.grid import smooth
from forecasting.methods.scales import Scaled
from forecasting.methods.smoothing import DAMPED, SINGLE, Smoother, starting_states


@dataclass(frozen=True)
class Member:
    title: str
    smoother: Smoother
    in_logs: bool


_QUICK = Smoother(trend_shares=(0.1, 0.3, 0.8), dampings=(0.85, 0.95))
_DRIFT = Smoother(drift_share=1.0, carries=True)
_SLOW = Smoother(alphas=(0.02, 0.06, 0.12, 0.2), drift_share=0.5, carries=True)
_LEVEL = Smoother(carries=True)

# Chosen on M1 and M3.
_USUAL = (
    Member("Recent trend", _QUICK, in_logs=False),
    Member("Recent trend", _QUICK, in_logs=True),
    Member("Fading trend", DAMPED, in_logs=True),
    Member("Long-term trend", _DRIFT, in_logs=False),
    Member("Long-term trend", _DRIFT, in_logs=True),
    Member("Return to the usual level", _SLOW, in_logs=True),
)
TEAMS = {
    "usual": _USUAL,
    # From one week, day or hour to the next, a move is more often a passing swing than a trend.
    "short periods": (
        Member("Latest level", _LEVEL, in_logs=False),
        Member("Fading trend", replace(DAMPED, carries=True), in_logs=True),
        *_USUAL[3:],
        Member("Return to the usual level", _SLOW, in_logs=False),
    ),
    "climbing": (
        Member("Latest level", _LEVEL, in_logs=False),
        Member("Recent trend", _QUICK, in_logs=False),
        Member("Fading trend", DAMPED, in_logs=False),
        Member("Trend that soon fades", replace(_QUICK, dampings=(0.8,)), in_logs=False),
    ),
    "no trend": (
        Member("Latest level", _LEVEL, in_logs=False),
        Member("Latest level", _LEVEL, in_logs=True),
        Member("Usual level", replace(_SLOW, drift_share=0.0), in_logs=False),
        Member("Usual level", replace(_SLOW, drift_share=0.0), in_logs=True),
    ),
}


@dataclass(frozen=True)
class Team:
    """The members, and last the level with no trend, packed into arrays."""

    titles: tuple[str, ...]
    grid: Floats  # Each member's, flattened, one after the other.
    ends: Ints
    traits: Floats  # A row for each: in logs, has a trend, the share of drift, carries.

    def run(self, units: Scaled, logs: Scaled) -> Floats:
        return _run(
            (units.y, logs.y),
            (units.season, logs.season),
            (units.long_season_ahead, logs.long_season_ahead),
            self.grid,
            self.ends,
            self.traits,
        )


@cache
def team(name: str, *, is_seasonal: bool, in_logs: bool, only: bool | None) -> Team:
    """`in_logs` is the series' own scale, and `only` the scale that all must use, if one."""
    members = [*TEAMS[name], Member("", SINGLE, in_logs)]
    if only is not None:
        members = [replace(one, in_logs=only) for one in members]
    grids = [one.smoother.grids[is_seasonal].ravel() for one in members]
    traits = [
        (one.in_logs, bool(does.trend_shares), does.drift_share, does.carries)
        for one in members
        if (does := one.smoother)
    ]
    return Team(
        tuple(f"{one.title}, in {'percent' if one.in_logs else 'units'}" for one in members[:-1]),
        np.concatenate(grids),
        np.cumsum([0, *map(len, grids)]),
        np.array(traits, dtype=float),
    )


Pair = tuple[Floats, Floats]  # In units, and in logs.


@kernel
def _run(ys: Pair, seasons: Pair, ahead: Pair, grids: Floats, ends: Ints, traits: Floats) -> Floats:
    horizon = len(ahead[0])
    paths = np.empty((len(traits), horizon))
    for k in range(len(traits)):
        scale, grid = int(traits[k, 0]), grids[ends[k] : ends[k + 1]].reshape((4, -1))
        y, season = ys[scale], seasons[scale]
        level, trend, drift = starting_states(y, season, traits[k, 1] > 0, traits[k, 2])
        path = smooth(y, grid, level, trend, drift, season, horizon, traits[k, 3] > 0)[0]
        for h in range(horizon):
            value = path[h] + ahead[scale][h]
            paths[k, h] = np.exp(min(value, 50.0)) if scale else value
    return paths


@kernel
def mean_of_the_middle(paths: Floats) -> tuple[Floats, Floats]:
    """Each period's mean without its highest and lowest, and each member's share of the result."""
    count, horizon = paths.shape
    path, weights = np.zeros(horizon), np.zeros(count)
    for h in range(horizon):
        lowest, highest = 0, count - 1
        for k in range(count):
            if paths[k, h] < paths[lowest, h]:
                lowest = k
            if paths[k, h] > paths[highest, h]:
                highest = k
        for k in range(count):
            if k != lowest and k != highest:
                path[h] += paths[k, h] / (count - 2)
                weights[k] += 1 / (count - 2) / horizon
    return path, weights
