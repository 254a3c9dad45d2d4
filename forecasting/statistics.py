"""Small statistics that kernels share."""

import numpy as np

from forecasting.arrays import Floats
from forecasting.kernels import TINY, kernel


@kernel
def fit_line(y: Floats) -> tuple[float, float, float, float, float]:
    """Least squares on time: intercept, slope, residual deviation, the slope's error, and R²."""
    n = len(y)
    middle, mean = (n - 1) / 2, y.sum() / n
    sxx, sxy, syy = n * (n * n - 1.0) / 12, 0.0, 0.0
    for t in range(n):
        sxy += (t - middle) * (y[t] - mean)
        syy += (y[t] - mean) ** 2
    if n < 2 or syy < TINY**2 * n:
        return mean, 0.0, 0.0, 0.0, 0.0
    slope, sse = sxy / sxx, 0.0
    for t in range(n):
        sse += (y[t] - mean - slope * (t - middle)) ** 2
    deviation = np.sqrt(sse / max(n - 2, 1))
    return mean - slope * middle, slope, deviation, deviation / np.sqrt(sxx), 1 - sse / syy


@kernel
def median(values: Floats) -> float:
    """By Shell sort: NumPy's own takes several seconds to compile."""
    ordered, n = values.copy(), len(values)
    gap = 1
    while gap < n // 3:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, n):
            value, j = ordered[i], i
            while j >= gap and ordered[j - gap] > value:
                ordered[j] = ordered[j - gap]
                j -= gap
            ordered[j] = value
        gap //= 3
    return float(ordered[(n - 1) // 2] + ordered[n // 2]) / 2


@kernel
def typical_change(y: Floats) -> tuple[float, float]:
    """The median change between periods, and the changes' spread, undisturbed by a few wild ones.

    The spread is the scaled median absolute deviation. Where most changes are equal, as in small
    counts, that collapses to zero; half the mean absolute deviation is its floor.
    """
    changes = np.empty(len(y) - 1)
    for t in range(len(changes)):
        changes[t] = y[t + 1] - y[t]
    centre = median(changes)
    for t in range(len(changes)):
        changes[t] = abs(changes[t] - centre)
    return centre, max(1.4826 * median(changes), 0.5 * changes.sum() / len(changes), TINY)


@kernel
def largest(y: Floats) -> float:
    """The largest size, whatever its sign."""
    size = 0.0
    for value in y:
        size = max(size, abs(value))
    return size


@kernel
def mean_and_deviation(y: Floats) -> tuple[float, float]:
    mean, squares = y.sum() / len(y), 0.0
    for value in y:
        squares += (value - mean) ** 2
    return mean, np.sqrt(squares / len(y))
