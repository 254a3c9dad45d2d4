"""Methods for sparse demand. Each forecasts a rate: the mean demand a period."""

import numpy as np

from forecasting.arrays import Floats
from forecasting.kernels import kernel
from forecasting.methods.fit import Fit
from forecasting.preparation.prepared import Prepared

ALPHA = 0.1  # The customary factor for these methods (Syntetos & Boylan 2005).
BUCKET_ALPHAS = np.array([0.1, 0.15, 0.2, 0.25, 0.3])
WIDEST_BUCKET = 24
FEWEST_BURSTS, BURST_Z = 4, 4.0


@kernel
def smoothed(y: Floats, alpha: float, level: float) -> tuple[float, float]:
    """The last level of single smoothing, and the sum of its squared errors."""
    squares = 0.0
    for value in y:
        squares += (value - level) ** 2
        level += alpha * (value - level)
    return level, squares


def croston_rate(y: Floats) -> float:
    """Croston (1972): the smoothed size of a demand over the smoothed time between two."""
    at = np.flatnonzero(y)
    if not at.size:
        return 0.0
    sizes, waits = y[at], np.diff(at, prepend=-1).astype(float)
    return smoothed(sizes, ALPHA, sizes[0])[0] / smoothed(waits, ALPHA, waits[0])[0]


def tsb_rate(y: Floats) -> float:
    """Teunter, Syntetos & Babai (2011): size times a chance that fades while nothing sells."""
    sizes, sold = y[y != 0], (y != 0).astype(float)
    if not sizes.size:
        return 0.0
    return smoothed(sizes, ALPHA, sizes.mean())[0] * smoothed(sold, ALPHA, sold.mean())[0]


def imapa_rate(y: Floats) -> float:
    """Petropoulos & Kourentzes (2015): single smoothing of sums over 1, 2 … periods, averaged.

    The widest bucket is the mean time between demands.
    """
    return _rate_over_buckets(y, int(np.count_nonzero(y)))


def sparse_rate(y: Floats) -> float:
    """IMAPA, except that where orders come in bursts, a burst counts as one demand.

    Otherwise the rate would depend on whether the history ends in a burst or between two. Bursts
    are told from chance by a runs test (Wald & Wolfowitz 1940).
    """
    sold, n = y != 0, len(y)
    demands, turns = int(np.count_nonzero(sold)), np.count_nonzero(sold[1:] != sold[:-1])
    by_chance, bursts = 2 * demands * (n - demands) / n, int(turns + sold[0] + sold[-1]) // 2
    spread = max(by_chance * (by_chance - 1) / max(n - 1, 1), 0) ** 0.5
    is_bursty = bursts >= FEWEST_BURSTS and by_chance - turns > BURST_Z * spread
    return _rate_over_buckets(y, bursts if is_bursty else demands)


@kernel
def _rate_over_buckets(y: Floats, demands: int) -> float:
    if not demands:
        return 0.0
    last = len(y) - 1
    while y[last] == 0:
        last -= 1
    widest, total = min(WIDEST_BUCKET, round((last + 1) / demands)), 0.0
    for width in range(1, widest + 1):
        sums = np.empty(len(y) // width)
        for k in range(len(sums)):
            start = len(y) % width + k * width
            sums[k] = y[start : start + width].sum()
        best, least = 0.0, np.inf
        for alpha in BUCKET_ALPHAS:
            level, squares = smoothed(sums, alpha, sums[0])
            if squares < least * (1 - 1e-9):
                best, least = level, squares
        total += best / width
    return total / widest


def _sales(series: Prepared) -> Floats:
    return np.maximum(series.filled, 0) if series.never_negative else series.filled


def croston(series: Prepared, horizon: int) -> Fit:
    return Fit(np.full(horizon, croston_rate(_sales(series))))


def sba(series: Prepared, horizon: int) -> Fit:
    """Croston's rate without its upward bias (Syntetos & Boylan 2005)."""
    return Fit(np.full(horizon, (1 - ALPHA / 2) * croston_rate(_sales(series))))


def tsb(series: Prepared, horizon: int) -> Fit:
    return Fit(np.full(horizon, tsb_rate(_sales(series))))


def imapa(series: Prepared, horizon: int) -> Fit:
    return Fit(np.full(horizon, imapa_rate(_sales(series))))
