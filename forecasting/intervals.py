"""Prediction intervals, from a series' own errors at each horizon.

Errors made on the history are smaller than those to come, and their tails are not normal. So they
are multiplied by factors learned out of sample, by `benchmarks/interval_factors.py`: on M1 and M3,
and for weeks and days on the planning files.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from forecasting.arrays import Floats
from forecasting.frequency import Frequency
from forecasting.kernels import kernel
from forecasting.methods.fit import Fit
from forecasting.methods.grid import make_grid, smooth
from forecasting.methods.scales import scaled
from forecasting.methods.smoothing import starting_states
from forecasting.preparation.demand import Demand
from forecasting.preparation.prepared import Prepared

LEVELS = (80, 95)
NORMAL = np.array([1.28, 1.96])
LEAST_SEASONAL_ERROR = 0.15  # A few seasons understate how much they can differ.
# For each level (a, b): the half-width h periods ahead is a·h^b times the error scale.
FACTORS = {
    Frequency.YEARLY: ((0.86, 0.215), (1.44, 0.319)),
    Frequency.QUARTERLY: ((1.16, 0.034), (2.12, 0.060)),
    Frequency.MONTHLY: ((1.22, 0.008), (2.01, 0.032)),
    Frequency.WEEKLY: ((1.45, 0.0), (3.0, 0.0)),
    Frequency.DAILY: ((1.04, 0.0), (2.1, 0.0)),
    Frequency.HOURLY: ((1.22, 0.0), (2.01, 0.0)),  # Not learned: the monthly first step's.
}
# The daily factors suit errors that a few wild days inflate. Known effects take those days out.
NET_OF_EFFECTS = np.array([[1.15], [1.0]])
LEAN = 0.5  # The side toward forces that the trend ran against is this much wider.
SHORT_HISTORY = 4.0  # Errors are raised by this, divided by the number of observations.
PRIOR_ORIGINS = 4.0  # The weight of the model's own formula, beside the errors observed.
MOST_ORIGINS = 400
SPARSE_WINDOW = 36
_GRID = make_grid()


class Band(NamedTuple):
    """How far below and above the forecast the interval reaches: a row for each level."""

    below: Floats
    above: Floats


def band_around(fit: Fit, series: Prepared) -> Band:
    """The band of an `auto` forecast."""
    if series.demand is Demand.SEASONAL:
        reach = NORMAL[:, None] * seasonal_error(series) * fit.path
        return Band(reach, reach)
    if series.demand is not Demand.REGULAR:
        return _sparse_band(fit.path, series)
    middle = fit.path if fit.median is None else fit.median
    reach = _factors(series.frequency, len(middle)) * error_scale(fit, series)
    if series.frequency is Frequency.DAILY and series.effects and (series.effects.past != 1).any():
        reach *= NET_OF_EFFECTS
    return Band(*_reach_from(fit.path, middle, reach, series.in_logs, fit.lean))


@kernel
def _reach_from(
    path: Floats, middle: Floats, reach: Floats, in_logs: bool, lean: int
) -> tuple[Floats, Floats]:
    below, above = np.empty(reach.shape), np.empty(reach.shape)
    for row in range(len(reach)):
        for h in range(len(path)):
            down = up = reach[row, h]
            if in_logs:  # exp(asinh x) is exp(x) for small errors, and tamer for large ones.
                ratio = up + np.sqrt(1 + up**2)
                down, up = abs(middle[h]) * (1 - 1 / ratio), abs(middle[h]) * (ratio - 1)
            lift = path[h] - middle[h]
            below[row, h] = max(down * (1 + LEAN * (lean < 0)) + lift, 0.0)
            above[row, h] = max(up * (1 + LEAN * (lean > 0)) - lift, 0.0)
    return below, above


def error_scale(fit: Fit, series: Prepared) -> Floats:
    """The typical error at each horizon, on the working scale, with the members' disagreement."""
    errors = _own_errors(series, max(len(fit.path), series.frequency.usual_horizon))
    if not fit.parts:
        return errors[: len(fit.path)]
    return _with_disagreement(errors, fit.parts.paths, fit.path, series.in_logs)


@kernel
def _with_disagreement(errors: Floats, paths: Floats, path: Floats, in_logs: bool) -> Floats:
    scale = np.empty(len(path))
    for h in range(len(path)):
        apart = 0.0
        for k in range(len(paths)):
            apart += abs(paths[k, h] - path[h]) / len(paths)
        if in_logs:
            apart /= max(abs(path[h]), apart + 1e-12)
        scale[h] = np.hypot(errors[h], apart)
    return scale


def usual_half_width(series: Prepared) -> float:
    """Of the 80% interval, on average over the usual horizon, on the working scale."""
    horizon = series.frequency.usual_horizon
    return float(_factors(series.frequency, horizon)[0] @ _own_errors(series, horizon)) / horizon


def seasonal_error(series: Prepared) -> float:
    """For an item that sells only in season: how far its sales lay from the latest season's."""
    first = max(int((series.filled > 0).argmax()), len(series) - 3 * series.frequency.year)
    usual = series.base[-1] * series.pattern_over(first, len(series) - first)
    error = np.sqrt(((series.filled[first:] - usual) ** 2).sum() / max((usual**2).sum(), 1e-12))
    return float(np.hypot(error, LEAST_SEASONAL_ERROR))


@lru_cache(maxsize=1)  # The label asks for them, and then the intervals.
def _own_errors(series: Prepared, horizon: int) -> Floats:
    y = series.adjusted
    if series.long_season_length or series.unusual_last:
        y = scaled(series, horizon, in_logs=series.in_logs).adjusted
    half_life = max(12.0, 3.0 * series.season_length)
    # Periods that were filled in are easier to forecast than real ones.
    widening = (1 + SHORT_HISTORY / series.observations) / series.known_share**0.5
    errors: Floats = _past_errors(y, _GRID, horizon, half_life) * widening
    return errors


@kernel
def _past_errors(y: Floats, grid: Floats, horizon: int, half_life: float) -> Floats:
    """Root mean square errors of the Theta method from past origins, the recent counting more."""
    n, no_season = len(y), np.zeros(1)
    level, _, drift = starting_states(y, no_season, n < 0, 0.5)
    alpha = smooth(y, grid, level, 0.0, drift, no_season, horizon, n < 0)[1][0]
    squares, counts = np.zeros(horizon), np.zeros(horizon)
    fading = 0.5 ** (1 / half_life)
    weight = fading ** (min(n, MOST_ORIGINS) + 1.0)
    for t in range(n - 1):
        level += drift + alpha * (y[t] - level - drift)
        if t >= n - MOST_ORIGINS:
            weight /= fading
            for h in range(min(horizon, n - 1 - t)):
                squares[h] += weight * (y[t + 1 + h] - level - drift * (h + 1)) ** 2
                counts[h] += weight
    one_step = squares[0] / max(counts[0], 1e-12)
    errors = np.zeros(horizon)
    for h in range(horizon):
        expected = one_step * (1 + h * max(alpha, 0.1) ** 2)
        variance = (squares[h] + PRIOR_ORIGINS * expected) / (counts[h] + PRIOR_ORIGINS)
        errors[h] = max(np.sqrt(variance), errors[max(h - 1, 0)])
    return errors


@lru_cache(maxsize=64)
def _factors(frequency: Frequency, horizon: int) -> Floats:
    a, b = np.array(FACTORS[frequency.basic]).T[:, :, None]
    factors: Floats = a * np.minimum(np.arange(1, horizon + 1), frequency.usual_horizon) ** b
    factors.flags.writeable = False
    return factors


def _sparse_band(path: Floats, series: Prepared) -> Band:
    """From zero up to what recent periods rarely exceeded: sparse demand is far from normal."""
    recent = np.sort(series.base[-max(SPARSE_WINDOW, 2 * series.season_length) :])
    shares = 0.5 + np.array(LEVELS) / 200
    high = recent[np.ceil(shares * (len(recent) - 1)).astype(int)]
    if series.demand is Demand.ENDED:
        high[0] = 0  # The wider interval alone allows for a return.
    return Band(np.array([path, path]), np.maximum(high[:, None] - path, 0))
