"""Seasonal patterns, shrunk toward none by how much of them is noise. There is no on/off test."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from forecasting.arrays import Floats, Ints
from forecasting.kernels import kernel

MOST_CYCLES = 8  # A long season is learned from this many of its latest repeats.


@kernel
def seasonal_indices(y: Floats, length: int) -> Floats:
    """Additive indices, the first for y[0], from departures from a centred moving average.

    They are multiplied by 1 − noise ÷ variance of the indices (James-Stein). Gaps are passed over.
    """
    indices, counts = np.zeros(length), np.zeros(length)
    n, half = len(y), length // 2
    if length < 2 or n < 2 * length:
        return indices
    squares = 0.0
    for t in range(half, n - half):
        total = 0.0
        for k in range(t - half, t + half + 1):
            total += y[k]
        if length % 2 == 0:
            total -= (y[t - half] + y[t + half]) / 2
        departure = y[t] - total / length
        if not np.isnan(departure):
            indices[t % length] += departure
            counts[t % length] += 1
            squares += departure**2
    for k in range(length):
        indices[k] /= max(counts[k], 1.0)
        squares -= counts[k] * indices[k] ** 2
    spare = counts.sum() - length
    centre, signal = indices.sum() / length, 0.0
    for k in range(length):
        indices[k] -= centre
        signal += indices[k] ** 2 / (length - 1)
    if spare >= length / 2:
        noise = max(squares, 0.0) / spare * length / counts.sum()
    else:
        noise = _noise_between_cycles(y, length)
    weight = max(0.0, 1 - noise / signal) if signal > 0 else 0.0
    for k in range(length):
        indices[k] *= weight
    return indices


@kernel
def _noise_between_cycles(y: Floats, length: int) -> float:
    """With about two cycles each index rests on one departure, so compare the cycles instead."""
    total, squares, count = 0.0, 0.0, len(y) - length
    for t in range(length, len(y)):
        total += y[t] - y[t - length]
        squares += (y[t] - y[t - length]) ** 2
    return max(squares - total**2 / count, 0.0) / (count - 1) / 2


def long_season(y: Floats, length: float) -> Floats:
    """One cycle of a long season, such as a year of days, starting just after `y` ends.

    One index a period would be mostly noise. So each past cycle is split into harmonics, and a
    harmonic is kept as far as the cycles agree on it (a Wiener filter).
    """
    cycles = min(MOST_CYCLES, int((len(y) + 0.5) / length))
    starts = np.array([len(y) - round(back * length) for back in range(1, cycles + 1)])
    spectra = np.fft.rfft(_departures(y, starts, int(length)))
    cycle: Floats = np.fft.irfft(_agreed(spectra), int(length))
    return cycle


def repeat_long_season(cycle: Floats, length: float, past: int, ahead: int) -> Floats:
    """The cycle laid over `past` periods of history and `ahead` of future."""
    return cycle[_phases(length, len(cycle), past, ahead)]


@lru_cache(maxsize=32)
def _phases(length: float, whole: int, past: int, ahead: int) -> Ints:
    phases: Ints = np.round(np.arange(-past, ahead) % length).astype(np.int64) % whole
    return phases


@kernel
def _departures(y: Floats, starts: Ints, window: int) -> Floats:
    """Each cycle's, from a centred average that goes on to both ends along its overall slope."""
    sums, last = np.zeros(len(y) + 1), len(y) - window
    for t in range(len(y)):
        sums[t + 1] = sums[t] + y[t]
    slope = (sums[-1] - sums[last] - sums[window]) / window / last
    departures = np.empty((len(starts), window))
    for row in range(len(starts)):
        for k in range(window):
            t = starts[row] + k
            at = t - (window - 1) / 2
            inside = min(max(at, 0.0), last)
            low, high = int(inside), int(inside + 0.5)
            mean = (sums[low + window] - sums[low] + sums[high + window] - sums[high]) / 2 / window
            departures[row, k] = y[t] - mean - slope * (at - inside)
    return departures


@kernel
def _agreed(spectra: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """The cycles' mean of each harmonic, less its share of noise."""
    cycles, count = spectra.shape
    means, scatter = np.zeros(count, np.complex128), np.zeros(count)
    for k in range(count):
        for row in range(cycles):
            means[k] += spectra[row, k] / cycles
        for row in range(cycles):
            scatter[k] += abs(spectra[row, k] - means[k]) ** 2 / (cycles - 1) / cycles
    means[0] = 0
    for k in range(1, count):
        noise = 0.0
        # Few cycles say little about one harmonic's noise, so its neighbours are heard too.
        for near in range(k - 2, k + 3):
            noise += scatter[min(abs(near), abs(2 * (count - 1) - near))] / 5
        means[k] *= max(1 - 2 * noise / max(abs(means[k]) ** 2, 1e-300), 0.0)
    return means
