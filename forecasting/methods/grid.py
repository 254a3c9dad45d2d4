"""Exponential smoothing without an optimiser: every point of a grid is run side by side.

The recursion is in error-correction form (Hyndman et al. 2008), with e the one-step error:

    level  ← level + drift + φ·trend + α·e
    trend  ← φ·trend + β·e
    season ← season + γ·e

Instead of picking the best point, forecasts are averaged with weights ∝ SSE^(−n/2), which is each
point's likelihood. That is steadier on short series, and the grid is one vectorised inner loop.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from forecasting.arrays import Floats
from forecasting.kernels import TINY, kernel

ALPHAS = (0.02, 0.06, 0.12, 0.2, 0.3, 0.42, 0.56, 0.7, 0.85, 0.99)
NO_SEASON = np.zeros(1)
MOST_CARRY = 0.98


def make_grid(
    alphas: Sequence[float] = ALPHAS,
    trend_shares: Sequence[float] = (0.0,),
    dampings: Sequence[float] = (1.0,),
    season_shares: Sequence[float] = (0.0,),
) -> Floats:
    """Rows α, β, φ, γ; a column for each combination. The shares are β/α and γ/(1 − α)."""
    points = product(alphas, trend_shares, dampings, season_shares)
    return np.array([(a, a * b, phi, (1 - a) * g) for a, b, phi, g in points]).T.copy()


@kernel
def run_grid(
    y: Floats, grid: Floats, level: float, trend: float, drift: float, season: Floats, carries: bool
) -> tuple[Floats, Floats]:
    """From the states before y[0] to those after the last value, for every point of the grid.

    Returns the seasonal states, and rows: level, trend, Σe², and if errors carry over,
    Σe·(the e before) and the last e.
    """
    size, length = grid.shape[1], len(season)
    alpha, beta, phi, gamma = grid[0], grid[1], grid[2], grid[3]
    seasons, ends = np.empty((length, size)), np.zeros((5, size))
    levels, trends, squares, products, errors = ends[0], ends[1], ends[2], ends[3], ends[4]
    for g in range(size):
        levels[g], trends[g] = level, trend
        for k in range(length):
            seasons[k, g] = season[k]
    for t in range(len(y)):
        now, value = seasons[t % length], y[t]
        for g in range(size):
            damped = phi[g] * trends[g]
            expected = levels[g] + damped + drift
            error = value - expected - now[g]
            levels[g] = expected + alpha[g] * error
            trends[g] = damped + beta[g] * error
            now[g] += gamma[g] * error
            squares[g] += error * error
            if carries:
                products[g] += error * errors[g]
                errors[g] = error
    return seasons, ends


@kernel
def likelihood_weights(squares: Floats, count: float) -> Floats:
    weights, best = np.empty(len(squares)), np.inf
    for g in range(len(squares)):
        best = min(best, squares[g])
    for g in range(len(squares)):
        weights[g] = ((best + TINY**2) / (squares[g] + TINY**2)) ** (count / 2)
    total = weights.sum()
    for g in range(len(squares)):
        weights[g] /= total
    return weights


@kernel
def smooth(
    y: Floats,
    grid: Floats,
    level: float,
    trend: float,
    drift: float,
    season: Floats,
    horizon: int,
    carries: bool,
) -> tuple[Floats, Floats]:
    """The averaged forecast, and the averaged parameters.

    With `carries`, a share ρ of each error is expected to carry into the next period and fade
    (Taylor 2003). The level can then stay slow, and the forecast returns to it.
    """
    seasons, ends = run_grid(y, grid, level, trend, drift, season, carries)
    size = grid.shape[1]
    carry, squares = np.zeros(size), ends[2]
    if carries:
        for g in range(size):
            carry[g] = min(max(ends[3, g] / (squares[g] + TINY**2), 0.0), MOST_CARRY)
            squares[g] *= 1 - carry[g] ** 2
    weights = likelihood_weights(squares, float(len(y)))
    path, parameters = np.zeros(horizon), np.zeros(4)
    for g in range(size):
        if weights[g] < 1e-12:
            continue
        reached, slope, error = ends[0, g], ends[1, g], ends[4, g] * (1 - grid[0, g])
        phase = len(y) % len(season)
        for h in range(horizon):
            slope *= grid[2, g]
            error *= carry[g]
            reached += slope + drift
            path[h] += weights[g] * (reached + error + seasons[phase, g])
            phase = phase + 1 if phase + 1 < len(season) else 0
        for row in range(4):
            parameters[row] += weights[g] * grid[row, g]
    return path, parameters
