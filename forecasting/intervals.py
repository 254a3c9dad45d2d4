"""Prediction intervals, from a series' own errors at each horizon.

Errors made on the history are smaller than those to come, and their tails are not normal. So they
are multiplied by factors learned out of sample on M1 and M3, by `benchmarks/interval_factors.py`.
"""

from dataclasses import dataclass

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
# For each level (a, b): the half-width h periods ahead is a·h^b times the error scale.
FACTORS = {
    Frequency.YEARLY: ((0.86, 0.215), (1.44, 0.319)),
    Frequency.QUARTERLY: ((1.16, 0.034), (2.12, 0.060)),
    Frequency.MONTHLY: ((1.22, 0.008), (2.01, 0.032)),
}
LEAN = 0.5  # The side toward forces that the trend ran against is this much wider.
SHORT_HISTORY = 4.0  # Errors are raised by this, divided by the number of observations.
PRIOR_ORIGINS = 4.0  # The weight of the model's own formula, beside the errors observed.
MOST_ORIGINS = 400
SPARSE_WINDOW = 36
_GRID = make_grid()


@dataclass(frozen=True)
class Band:
    """How far below and above the forecast the interval reaches: a row for each level."""

    below: Floats
    above: Floats


def band_around(fit: Fit, series: Prepared) -> Band:
    """The band of an `auto` forecast."""
    if series.demand is not Demand.REGULAR:
        return _sparse_band(fit.path, series)
    reach = _factors(series.frequency, len(fit.path)) * error_scale(fit, series)
    below = above = reach
    if series.in_logs:
        # exp(asinh x) is exp(x) for small errors, but does not explode for large ones.
        ratio = reach + np.sqrt(1 + reach**2)
        below, above = np.abs(fit.path) * (1 - 1 / ratio), np.abs(fit.path) * (ratio - 1)
    return Band(below * (1 + LEAN * (fit.lean < 0)), above * (1 + LEAN * (fit.lean > 0)))


def error_scale(fit: Fit, series: Prepared) -> Floats:
    """The typical error at each horizon, on the working scale, with the members' disagreement."""
    errors = _own_errors(series, len(fit.path))
    if not fit.components:
        return errors
    apart = np.array([component.point for component in fit.components]) - fit.path
    disagreement = np.abs(apart).sum(axis=0) / len(apart)
    if series.in_logs:
        disagreement = disagreement / np.maximum(np.abs(fit.path), disagreement + 1e-12)
    scale: Floats = np.hypot(errors, disagreement)
    return scale


def usual_half_widths(series: Prepared) -> Floats:
    """Of the 80% interval over the frequency's usual horizon, on the working scale."""
    horizon = series.frequency.usual_horizon
    widths: Floats = _factors(series.frequency, horizon)[0] * _own_errors(series, horizon)
    return widths


def _own_errors(series: Prepared, horizon: int) -> Floats:
    y = series.adjusted
    if series.long_season_length or series.unusual_last:
        y = scaled(series, horizon, in_logs=series.in_logs).adjusted
    half_life = max(12.0, 3.0 * series.season_length)
    return _past_errors(y, _GRID, horizon, half_life) * (1 + SHORT_HISTORY / series.observations)


@kernel
def _past_errors(y: Floats, grid: Floats, horizon: int, half_life: float) -> Floats:
    """Root mean square errors of the Theta method from past origins, the recent counting more."""
    n, no_season = len(y), np.zeros(1)
    level, _, drift = starting_states(y, no_season, n < 0, 0.5)
    alpha = smooth(y, grid, level, 0.0, drift, no_season, horizon, n < 0)[1][0]
    squares, counts = np.zeros(horizon), np.zeros(horizon)
    for t in range(n - 1):
        level += drift + alpha * (y[t] - level - drift)
        if t >= n - MOST_ORIGINS:
            weight = 0.5 ** ((n - t) / half_life)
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


def _factors(frequency: Frequency, horizon: int) -> Floats:
    """M1 and M3 have no weekly, daily or hourly series, so those take the monthly first step's."""
    learned_to = frequency.usual_horizon if frequency in FACTORS else 1
    a, b = np.array(FACTORS.get(frequency, FACTORS[Frequency.MONTHLY])).T[:, :, None]
    factors: Floats = a * np.minimum(np.arange(1, horizon + 1), learned_to) ** b
    return factors


def _sparse_band(path: Floats, series: Prepared) -> Band:
    """From zero up to what recent periods rarely exceeded: sparse demand is far from normal."""
    recent = np.sort(series.filled[-max(SPARSE_WINDOW, 2 * series.season_length) :])
    shares = 0.5 + np.array(LEVELS) / 200
    high = recent[np.ceil(shares * (len(recent) - 1)).astype(int)]
    if series.demand is Demand.ENDED:
        high[0] = 0  # The wider interval alone allows for a return.
    return Band(np.array([path, path]), np.maximum(high[:, None] - path, 0))
