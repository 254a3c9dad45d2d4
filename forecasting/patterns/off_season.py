"""Items that sell only in season: each season's strength, spread as the earlier seasons were."""

from dataclasses import dataclass
from math import exp, lgamma

import numpy as np

from forecasting.arrays import Bools, Floats, Ints
from forecasting.context import Context
from forecasting.frequency import Frequency
from forecasting.patterns.pattern import Pattern, periods_covered, slots_of

STRAY = 0.01  # Of the peak: a stray sale does not break the off season.
SHORTEST_OFF_SEASON = 0.25
CHANCE, CHANCE_IF_ALIKE = 0.0005, 0.15  # Large seasons of a like size need less proof.
LARGE, ALIKE = 20, 2.0
FADING = 0.4  # The weight of a season beside the next one's.
RETURNS = 0.75  # A guess: an item seen in one season only may have been a short-lived one.
IN_SEASON = "in season"
SEEN = 0.25  # The share of a season's sales that must have passed for it to count.


@dataclass(frozen=True)
class InSeason:
    pattern: Pattern
    levels: Floats  # For each period, the smoothed strength of the seasons up to its own.
    chance: float  # That it sells in the next season too.


def in_season(
    y: Floats, unit: float, frequency: Frequency, season_length: int, context: Context
) -> InSeason | None:
    """A period without a row counts as one without sales here."""
    sold = np.where(np.isnan(y), 0.0, y)
    if sold.min() < 0 or np.count_nonzero(sold) > (1 - SHORTEST_OFF_SEASON) * len(y):
        return None
    periods, length = periods_covered(context.start, len(y)), float(season_length)
    if frequency is Frequency.DAILY and context.days_of:
        days = context.days_of(periods)
        months = days.astype("M8[D]").astype("M8[M]")
        slots = months.astype(np.int64) * 31 + days - months.astype("M8[D]").astype(np.int64)
        if found := _in_slots(sold, unit, slots, 31, "on certain days of the month"):
            return found
        periods, length = days, frequency.long_season_length
    elif frequency is Frequency.HOURLY:
        return None
    elif season_length == frequency.season_length:
        length = frequency.long_season_length or length
    if length < 3:
        return None
    return _in_slots(sold, unit, slots_of(periods, length, int(length)), int(length), IN_SEASON)


def _in_slots(y: Floats, unit: float, slots: Ints, length: int, when: str) -> InSeason | None:
    past = slots[: len(y)]
    phase = past % length
    seen = np.bincount(phase, minlength=length)
    means = np.bincount(phase, y, length) / np.maximum(seen, 1)
    off, middle = _longest_run(means <= STRAY * means.max())
    if past[-1] - past[0] < length or off.all() or off.mean() < SHORTEST_OFF_SEASON:
        return None
    if off.mean() < 0.5 and np.median(seen[off]) < 2:  # One pause may be a stock-out.
        return None
    season = (past - middle) // length
    season -= season[0]
    shares = _shares(y, phase, season, means, off)
    passed = np.bincount(season, shares[phase])
    strengths = np.bincount(season, y) / np.maximum(passed, 1e-12)
    counts = passed >= SEEN * shares.sum() * (len(y) / (past[-1] - past[0] + 1))
    counts &= np.cumsum(strengths * counts) > 0
    whole = strengths[counts]
    if not len(whole) or not whole[-3:].all():
        return None
    is_large = whole[-2:].min() * shares.sum() * unit >= LARGE
    if len(whole) == 1:
        if not (is_large and when == IN_SEASON and _is_one_past_season(y, past, off)):
            return None
    else:
        are_alike, inside = whole[-2:].max() <= ALIKE * whole[-2:].min(), ~off[phase]
        chance = length * _all_inside(int(np.count_nonzero(y[inside])), int(inside.sum()), len(y))
        if chance > (CHANCE_IF_ALIKE if are_alike and is_large else CHANCE):
            return None
    weights = passed * (np.cumsum(strengths) > 0) * FADING ** -np.arange(1.0 - len(passed), 1)
    levels = np.cumsum(weights * strengths) / np.maximum(np.cumsum(weights), 1e-300)
    sentence = f"It sells only {when}, so the latest sales are spread as they were before."
    pattern = Pattern(shares[slots % length], (sentence,))
    return InSeason(
        pattern, np.where(levels > 0, levels, whole[0])[season], 1.0 if len(whole) > 1 else RETURNS
    )


def _is_one_past_season(y: Floats, slots: Ints, off: Bools) -> bool:
    """In under two years, one unbroken run of sales that is long over."""
    sales, length = np.flatnonzero(y), len(off)
    return bool(
        slots[-1] - slots[0] < 2 * length - 1
        and off.mean() >= 0.5
        and len(sales) >= 0.7 * (sales[-1] - sales[0] + 1)
        and slots[-1] - slots[sales[-1]] >= length / 4
    )


def _shares(y: Floats, phase: Ints, season: Ints, means: Floats, off: Bools) -> Floats:
    """Of the peak. A season that is cut short by the history's end does not bend them."""
    strengths = np.bincount(season, y) / np.maximum(np.bincount(season, means[phase]), 1e-12)
    shares = np.bincount(phase, y, len(off)) / np.maximum(
        np.bincount(phase, strengths[season], len(off)), 1e-12
    )
    if len(off) > 100:  # A year of days: each falls on another weekday next year.
        near = [np.roll(np.array([shares, ~off]), shift, axis=1) for shift in range(-3, 4)]
        total, count = np.sum(near, axis=0)
        shares = total / np.maximum(count, 1)
    shares[off] = 0
    scaled: Floats = shares / max(shares.max(), 1e-12)
    return scaled


def _longest_run(flags: Bools) -> tuple[Bools, int]:
    """Around the circle, and its middle."""
    others = np.flatnonzero(~flags)
    if not others.size:
        return flags, 0
    widths = np.diff(others, append=others[0] + len(flags)) - 1
    first, width = int(others[widths.argmax()]) + 1, int(widths.max())
    return (np.arange(len(flags)) - first) % len(flags) < width, first + width // 2


def _all_inside(sales: int, inside: int, periods: int) -> float:
    """The chance that so many sales, scattered over the periods, all fall among certain ones."""
    ways = lgamma(inside + 1) - lgamma(inside - sales + 1)
    return exp(ways - lgamma(periods + 1) + lgamma(periods - sales + 1))
