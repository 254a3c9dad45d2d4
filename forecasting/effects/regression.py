"""Log demand on the columns, around a level that wanders.

    log E[y] = level + columns · effects,   level = the last level + noise

A Kalman filter takes the level out of the demand and of every column alike, which leaves an
ordinary regression (Harvey 1989). What merely drifts therefore carries little evidence. Counts with
zeros have no logs, and are fitted as a Poisson regression by reweighting.
"""

from typing import NamedTuple

import numpy as np

from forecasting.arrays import Floats
from forecasting.kernels import kernel

WANDERINGS = np.array([0.001, 0.005, 0.025, 0.1, 0.5, 3.0])  # The level's variance ÷ the noise's.
LEAST_NOISE = 0.003
WILD = 3.0  # Spreads beyond which a value counts for less.
LONGEST_STEP = 2.5
SATURATION = 3.0  # A count's weight levels off at this many times the mean count's.


class Fitted(NamedTuple):
    effects: Floats
    # X'X with X'y as a last row and column, over the noise's variance: a Gaussian likelihood.
    earlier: Floats
    whole: Floats
    surprises: Floats  # What is left of each period, with a variance of one.


def regress(
    y: Floats,
    columns: Floats,
    means: Floats,
    spreads: Floats,
    split: int,
    start: Floats,
    most: float,
) -> Fitted:
    """`means` and `spreads` are the priors. `earlier` is of the periods before `split`.

    The fit begins at the effects `start`, and the level wanders by `most` at most.
    """
    return Fitted(*_regress(y, columns, means, spreads**-2.0, split, start, most))


@kernel
def _regress(
    y: Floats, x: Floats, means: Floats, priors: Floats, split: int, effects: Floats, most: float
) -> tuple[Floats, Floats, Floats, Floats]:
    k, n = x.shape
    is_count, mean = np.nanmin(y) <= 0, np.nanmean(y)
    z, weights, fitted = np.zeros(n), np.zeros(n), np.zeros(n)
    for t in range(n):
        if not np.isnan(y[t]):
            z[t] = fitted[t] = np.log((y[t] + mean) / 2 if is_count else y[t])
            weights[t] = 1.0
    earlier = whole = np.zeros((k + 1, k + 1))
    explained, spent, white, noise = _combined(effects, x), 0.0, np.zeros((n, k + 1)), 1.0
    by_period = x.T.copy()  # The filter reads every column of a period at once.
    rounds = 5 if is_count else 3
    for turn in range(rounds):
        if is_count:
            for t in range(n):
                if weights[t]:
                    expected = np.exp(fitted[t])
                    z[t] = fitted[t] + y[t] / expected - 1
                    weights[t] = expected / (mean + expected / SATURATION)
        wandering, noise = wandering_of(z - explained, weights, most)
        noise = max(noise / max(1 - spent / (weights > 0).sum(), 0.25), LEAST_NOISE**2)
        _whiten(white, by_period, z, weights, wandering)
        earlier = white[:split].T @ white[:split] / noise
        whole = earlier + white[split:].T @ white[split:] / noise
        effects = solve(whole[:k, :k] + np.diag(priors), whole[k, :k] + priors * means)
        if turn == rounds - 1:
            break
        explained, spent = _combined(effects, x), 0.0
        for j in range(k):
            spent += whole[j, j] / (whole[j, j] + priors[j])
        level = smoothed_level(z - explained, weights, wandering)
        for t in range(n):
            step = level[t] + explained[t] - fitted[t]
            if is_count:
                fitted[t] += min(max(step, -LONGEST_STEP), LONGEST_STEP)
                fitted[t] = max(fitted[t], np.log(mean) - 8)
            elif weights[t]:
                weights[t] = min(1.0, WILD * np.sqrt(noise) / (abs(step) + 1e-12))
    surprises = np.empty(n)
    for t in range(n):
        rest = white[t, k]
        for j in range(k):
            rest -= effects[j] * white[t, j]
        surprises[t] = rest / np.sqrt(noise)
    return effects, earlier, whole, surprises


@kernel
def _combined(effects: Floats, x: Floats) -> Floats:
    total = np.zeros(x.shape[1])
    for j in range(len(x)):
        for t in range(len(total)):
            total[t] += effects[j] * x[j, t]
    return total


@kernel
def wandering_of(z: Floats, weights: Floats, most: float) -> tuple[float, float]:
    """The likeliest of `WANDERINGS` up to `most`, and the noise's variance with it."""
    least, best, noise = np.inf, WANDERINGS[0], 0.0
    for wandering in WANDERINGS[most >= WANDERINGS]:
        level, doubt, squares, logs, product, count = 0.0, -1.0, 1e-12, 0.0, 1.0, 1e-9
        for t in range(len(z)):
            if doubt >= 0:
                doubt += wandering
            if weights[t] and doubt < 0:
                level, doubt = z[t], 1 / weights[t]
            elif weights[t]:
                inflation, error = 1 + doubt * weights[t], z[t] - level
                doubt /= inflation
                squares += error**2 * weights[t] / inflation
                level += doubt * weights[t] * error
                product, count = product * inflation, count + 1
                if product > 1e100:
                    logs, product = logs + np.log(product), 1.0
        deviance = count * np.log(squares) + logs + np.log(product)
        if deviance < least:
            least, best, noise = deviance, wandering, squares / count
    return best, noise


@kernel
def _whiten(white: Floats, x: Floats, z: Floats, weights: Floats, wandering: float) -> None:
    """Fills in each column's and then the demand's surprises, of equal variance, by period."""
    n, k = x.shape
    levels, doubt = np.zeros(k + 1), 1e8
    for t in range(n):
        doubt += wandering
        if weights[t]:
            variance = doubt + 1 / weights[t]
            gain, scale = doubt / variance, 1 / np.sqrt(variance)
            for j in range(k):
                error = x[t, j] - levels[j]
                error = error if abs(error) > 1e-9 else 0.0  # Tiny numbers are slow to multiply.
                white[t, j] = error * scale
                levels[j] += gain * error
            white[t, k] = (z[t] - levels[k]) * scale
            levels[k] += gain * (z[t] - levels[k])
            doubt = gain / weights[t]


@kernel
def smoothed_level(z: Floats, weights: Floats, wandering: float) -> Floats:
    """Seen from both sides."""
    n = len(z)
    levels, doubts, level, doubt = np.empty(n), np.empty(n), 0.0, 1e8
    for t in range(n):
        doubt += wandering
        doubt /= 1 + doubt * weights[t]
        level += doubt * weights[t] * (z[t] - level)
        levels[t], doubts[t] = level, doubt
    for t in range(n - 2, -1, -1):
        levels[t] += doubts[t] / (doubts[t] + wandering) * (levels[t + 1] - levels[t])
    return levels


@kernel
def solve(matrix: Floats, right: Floats) -> Floats:
    """For a symmetric, positive definite matrix, by Cholesky's method."""
    k, lower, x = len(right), matrix.copy(), right.copy()
    for i in range(k):
        for j in range(i + 1):
            rest = lower[i, j]
            for m in range(j):
                rest -= lower[i, m] * lower[j, m]
            lower[i, j] = np.sqrt(max(rest, 1e-12)) if i == j else rest / lower[j, j]
        for m in range(i):
            x[i] -= lower[i, m] * x[m]
        x[i] /= lower[i, i]
    for i in range(k - 1, -1, -1):
        x[i] /= lower[i, i]
        for m in range(i):
            x[m] -= lower[i, m] * x[i]
    return x


@kernel
def without_first(gram: Floats, priors: Floats) -> Floats:
    """The likelihood of the other columns, whatever the effects of the first `len(priors)`."""
    rest, count = gram.copy(), len(priors)
    for j in range(count):
        pivot = rest[j, j] + priors[j]
        for a in range(j + 1, len(rest)):
            share = rest[a, j] / pivot
            for b in range(j + 1, len(rest)):
                rest[a, b] -= share * rest[j, b]
    return rest[count:, count:].copy()
