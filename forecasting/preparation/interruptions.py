"""Periods that say nothing about demand: stock-outs, dips that have ended, and returns."""

import numpy as np

from forecasting.arrays import Bools, Floats
from forecasting.frequency import periods_by_frequency
from forecasting.kernels import kernel
from forecasting.statistics import median, typical_change

LONGEST = periods_by_frequency(2, 2, 6, 26, 120, 14 * 24)
FEWEST_BEFORE = 6
DEEP, RECOVERED, EMPTY = 0.5, 0.65, 0.03  # Shares of the expected value.
SHARP = 0.5
SPREADS, STEADY = 4.0, 0.45
MOST_RETURNS, SMALL_RETURN = 0.1, 0.05


def returns_in(y: Floats, season_length: int) -> Bools:
    """The negative values, if they are rare and out of place. A temperature's are neither."""
    negative, known = y < 0, y[~np.isnan(y)]
    at, none = np.flatnonzero(negative), np.zeros(len(y), dtype=np.bool_)
    if len(known) < FEWEST_BEFORE or len(at) > max(1, MOST_RETURNS * len(known)):
        return none
    if np.count_nonzero(known == 0) > len(at):  # Zero is the series' natural floor.
        return negative
    if season_length > 1 and len(at) > 1 and np.isin(at + season_length, at).mean() >= 0.5:
        return none
    spread, rest = typical_change(known)[1], np.flatnonzero(y >= 0)
    is_abrupt = np.interp(at, rest, y[rest]) - y[at] > 3 * spread
    is_small = (-y[at] < SMALL_RETURN * known.mean()) & ~np.isin(at + 1, at)
    return negative if (is_abrupt | is_small).all() else none


@kernel
def dips_in(
    y: Floats, season_length: int, year: int, longest: int, silence: int, unit: float
) -> Bools:
    """Runs far under a steady series' usual values, which do not come back with the season.

    At the end of the history only a run of empty periods shorter than `silence` counts, since
    a lower level may be there to stay. A single low value is left to the test for outliers.
    """
    n, window = len(y), max(season_length, FEWEST_BEFORE)
    dips, mended, spread = np.zeros(n, np.bool_), y.copy(), -1.0
    t = FEWEST_BEFORE
    while t < n:
        level, end, shortfall = _level_before(mended, t, window), t, 0.0
        while end < n and level > 0 and not y[end] >= 0.8 * level and end - t <= longest:
            if not np.isnan(y[end]):
                expected = _expected(mended, t, end, level, season_length, year)
                if expected <= 0 or y[end] >= (DEEP if end == t else RECOVERED) * expected:
                    break
                shortfall += 1 - y[end] / expected
            elif end == t:
                break
            end += 1
        if end == t:
            t += 1
            continue
        is_empty = _highest(y[t:end]) <= EMPTY * level
        if end == n and not is_empty:  # Its last periods may be.
            t += 1
            continue
        if end == n:
            counts = end - t < silence
        else:
            is_over = _highest(y[end : end + window]) >= 0.8 * level
            is_deep = end - t > 1 and _usual(y[t:end]) < DEEP * _usual(
                mended[max(t - window, 0) : t]
            )
            # A low season comes on gradually. With few cycles to tell by, a dip also ends sharply.
            is_deep &= not y[t] > SHARP * y[t - 1]
            is_deep &= n >= 2 * max(season_length, year) or not y[end - 1] > SHARP * y[end]
            counts = is_over and end - t <= longest and (is_empty or is_deep)
        if counts:
            spread = _relative_spread(y, season_length) if spread < 0 else spread
            noise = max(spread, 1 / np.sqrt(level * unit) if _are_counts(y, unit) else 0.0)
            if noise < STEADY and shortfall / np.sqrt(end - t) > SPREADS * noise:
                for k in range(t, end):
                    dips[k], mended[k] = not np.isnan(y[k]), level
        t = end
    return dips


@kernel
def _are_counts(y: Floats, unit: float) -> bool:
    """Counts vary by at least their root, however steady the few that were seen."""
    fractions = 0
    for value in y:
        fractions += value * unit % 1 > 0
    return fractions == 0


@kernel
def _highest(y: Floats) -> float:
    highest = -np.inf
    for value in y:
        if value > highest:
            highest = value
    return highest


@kernel
def _usual(y: Floats) -> float:
    """Promotions lift a mean, and the weeks between them are no dip."""
    known, count = np.empty(len(y)), 0
    for value in y:
        if not np.isnan(value):
            known[count], count = value, count + 1
    return median(known[:count])


@kernel
def _level_before(y: Floats, at: int, window: int) -> float:
    """The mean of the latest values; zero unless nearly all of them are sales."""
    total, count, empty = 0.0, 0, 0
    for t in range(max(at - window, 0), at):
        if not np.isnan(y[t]):
            total, count, empty = total + y[t], count + 1, empty + (y[t] <= 0)
    return total / count if count >= 3 and empty <= count // 6 else 0.0


@kernel
def _expected(y: Floats, first: int, at: int, level: float, season_length: int, year: int) -> float:
    """What the same period brought in the cycles around, at most the level and a half.

    The dip began at `first`.
    """
    expected = 1.5 * level if len(y) > season_length > 1 else level
    for lag in (season_length, year):
        alike, count = np.empty(6), 0
        own = first + (at - first) % max(lag, 1)
        for t in range(own - 3 * lag, own + 3 * lag + 1, max(lag, 1)):
            # A short season's next repeats may lie in the same dip.
            is_apart = t < first or (t > at and lag >= year)
            if lag > 1 and is_apart and 0 <= t < len(y) and not np.isnan(y[t]):
                alike[count], count = y[t], count + 1
        if lag > 1:
            expected = min(expected, median(alike[:count]) if count else level)
    return expected


@kernel
def _relative_spread(y: Floats, season_length: int) -> float:
    """The noise as a share of the level, from one period or one season to the next."""
    least = np.inf
    for lag in (1, season_length):
        changes, count = np.empty(len(y)), 0
        for t in range(lag, len(y)):
            if y[t] > 0 and y[t - lag] > 0:
                changes[count], count = 2 * abs(y[t] - y[t - lag]) / (y[t] + y[t - lag]), count + 1
        if count >= FEWEST_BEFORE - 1:
            least = min(least, max(1.05 * median(changes[:count]), 0.6 * changes[:count].mean()))
    empties = 0.0  # Scattered empty periods are noise too: small counts have them.
    for t in range(1, len(y)):
        empties += y[t] <= 0 < y[t - 1]
    return float(max(least, np.sqrt(max(empties - 2, 0) / len(y))))
