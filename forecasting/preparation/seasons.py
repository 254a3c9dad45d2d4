"""Seasonal patterns, shrunk toward none by how much of them is noise. There is no on/off test."""

import numpy as np

from forecasting.arrays import Floats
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
    whole = int(length)
    cycles = min(MOST_CYCLES, int((len(y) + 0.5) / length))
    departures = y - _moving_average(y, whole)
    starts = [len(y) - round(back * length) for back in range(1, cycles + 1)]
    spectra = np.fft.rfft([departures[start : start + whole] for start in starts])
    mean = spectra.mean(axis=0)
    scatter = (np.abs(spectra - mean) ** 2).sum(axis=0) / (cycles - 1) / cycles
    # Few cycles say little about one harmonic's noise, so its neighbours are heard too.
    noise = np.convolve(np.pad(scatter, 2, mode="reflect"), np.ones(5) / 5, mode="valid")
    kept = np.clip(1 - 2 * noise / np.maximum(np.abs(mean) ** 2, 1e-300), 0, 1)
    kept[0] = 0
    cycle: Floats = np.fft.irfft(mean * kept, whole)
    return cycle


def repeat_long_season(cycle: Floats, length: float, past: int, ahead: int) -> Floats:
    """The cycle laid over `past` periods of history and `ahead` of future."""
    phases = np.arange(-past, ahead) % length
    repeated: Floats = cycle[np.round(phases).astype(int) % len(cycle)]
    return repeated


def _moving_average(y: Floats, window: int) -> Floats:
    """Centred, and continued to both ends along its own overall slope."""
    sums = np.concatenate([[0], np.cumsum(y)])
    means = (sums[window:] - sums[:-window]) / window
    slope = (means[-1] - means[0]) / (len(means) - 1)
    at = np.arange(len(y)) - (window - 1) / 2
    inside = np.clip(at, 0, len(means) - 1)
    average: Floats = np.interp(inside, np.arange(len(means)), means) + slope * (at - inside)
    return average
