"""Peaks and closures that come back on a date, on a day of the month, or in a week of the year."""

from functools import lru_cache
from math import comb

import numpy as np

from forecasting.arrays import Floats, Ints
from forecasting.context import Context
from forecasting.frequency import Frequency
from forecasting.kernels import kernel
from forecasting.patterns.pattern import Pattern, joined, periods_covered
from forecasting.statistics import median

SMALLEST = np.log(1.15)
SPREADS, FEWEST_SPREADS = 4.2, 1.5  # The first is divided by the root of the number of repeats.
MOSTLY = 0.75
CHANCE = 0.05  # The number of days in a series that may pass by chance.
LATEST_YEARS, LATEST_MONTHS = 4, 12
FLOOR = 0.02  # So that a closure has a logarithm.


def dated_pattern(y: Floats, frequency: Frequency, length: int, context: Context) -> Pattern | None:
    """Weeks need no dates: they fall on the same days of any year that they are counted from."""
    periods = periods_covered(context.start, len(y))
    if frequency is Frequency.WEEKLY and len(y) > frequency.season_length:
        return _weeks(y, context.days_of(periods) if context.days_of else 7 * periods)
    if frequency is Frequency.DAILY and context.days_of:
        return _days(y, context.days_of(periods), length)
    if frequency is Frequency.HOURLY and context.days_of:
        days, day = np.unique(context.days_of(periods), return_inverse=True)
        hours = np.bincount(day[: len(y)], ~np.isnan(y))
        means = np.bincount(day[: len(y)], np.nan_to_num(y)) / np.where(hours, hours, np.nan)
        if found := _days(means, days, 7):
            return Pattern(found.factors[day], found.sentences)
    return None


def _days(y: Floats, days: Ints, week: int) -> Pattern | None:
    if len(y) < 60 or (logs := _departures(y, 5 * week, week)) is None:
        return None
    month, day = _month_and_day(days)
    is_last = _month_and_day(days + 1)[1] == 0
    pattern = None
    for groups, repeat, fewest, latest, when in (
        (np.where(is_last, 0, -1), month, 3, LATEST_MONTHS, "the last day of the month"),
        (day, month, 3, LATEST_MONTHS, "{} of the month"),
        (month % 12 * 31 + day, month // 12, 2, LATEST_YEARS, "{} of the year"),
    ):
        effects = _recurring(logs, groups[: len(y)], repeat[: len(y)], fewest, latest)
        if count := int(np.count_nonzero(effects)):
            each = np.where(groups >= 0, effects[groups], 0.0)
            logs = np.where(each[: len(y)] < np.log(2 * FLOOR), np.nan, logs - each[: len(y)])
            pattern = joined(pattern, _pattern(each, when.format(_some(count, "day"))))
    return pattern


def _weeks(y: Floats, starts: Ints) -> Pattern | None:
    """A week stands out because it holds a certain date, so look for dates whose weeks all do."""
    if (logs := _departures(y, 11, 1)) is None:
        return None
    month, day = _month_and_day((starts[: len(y), None] + np.arange(7)).ravel())
    effects = _recurring(logs.repeat(7), month % 12 * 31 + day, month // 12, 2, LATEST_YEARS, 7)
    if not effects.any():
        return None
    month, day = _month_and_day((starts[:, None] + np.arange(7)).ravel())
    dates = month % 12 * 31 + day
    calendar = np.flatnonzero(np.bincount(dates))
    calendar = calendar[calendar != 31 + 28]  # Most years have no 29 February.
    calendar = np.roll(calendar, -int(np.abs(effects[calendar]).argmin()))
    anchors = np.zeros(len(effects))
    signs = np.sign(effects[calendar])
    for run in np.split(calendar, np.flatnonzero(np.diff(signs)) + 1):
        chosen = run[(len(run) - 1) % 7 // 2 :: 7]
        anchors[chosen] = effects[chosen]
    if not anchors.any():
        return None
    weeks = anchors[dates].reshape(-1, 7)
    each = weeks[np.arange(len(weeks)), np.abs(weeks).argmax(axis=1)]
    return _pattern(each, f"{_some(int(np.count_nonzero(anchors)), 'week')} of the year")


def _pattern(effects: Floats, when: str) -> Pattern:
    what = " and ".join(["peaks"] * bool(effects.max() > 0) + ["dips"] * bool(effects.min() < 0))
    factors = np.where(effects < np.log(2 * FLOOR), 0.0, np.exp(effects))
    return Pattern(factors, (f"It repeats the {what} that come on {when}.",))


def _some(count: int, unit: str) -> str:
    return f"{count} {unit}s" if count > 1 else f"one {unit}"


def _month_and_day(days: Ints) -> tuple[Ints, Ints]:
    return _months_and_days(days.astype(np.int64).tobytes())


@lru_cache(maxsize=32)  # Series of one dataset mostly cover the same days.
def _months_and_days(packed: bytes) -> tuple[Ints, Ints]:
    days = np.frombuffer(packed, np.int64)
    months = days.astype("M8[D]").astype("M8[M]")
    return months.astype(np.int64), days - months.astype("M8[D]").astype(np.int64)


def _departures(y: Floats, window: int, week: int) -> Floats | None:
    """In logs, from what is usual around each period and on its weekday. No row is no sale."""
    sold = np.where(np.isnan(y), 0.0, y)
    usual = _running_median(sold, window, week)
    if sold.min() < 0 or np.count_nonzero(usual) < MOSTLY * len(y):
        return None
    ratios = sold / np.where(usual > 0, usual, np.nan)
    for weekday in range(week):
        own = ratios[weekday::week]
        own /= (median(own[~np.isnan(own)]) if (own > 0).any() else 0) or np.nan
    logs: Floats = np.log(np.maximum(ratios, FLOOR))
    return None if np.isnan(logs).all() else logs


@kernel
def _running_median(y: Floats, window: int, step: int) -> Floats:
    medians = np.empty(len(y))
    for t in range(0, len(y), step):
        first = max(min(t + step // 2 - window // 2, len(y) - window), 0)
        medians[t : t + step] = median(y[first : first + window])
    return medians


@kernel
def _by_group(logs: Floats, groups: Ints, repeat: Ints, latest: int) -> tuple[Floats, Ints]:
    """A row for each group, with its `latest` known repeats; and how many each row has."""
    rows = 0
    for group in groups:
        rows = max(rows, group + 1)
    table, counts = np.full((rows, repeat[-1] - repeat[0] + 1), np.nan), np.zeros(rows, np.int64)
    for t in range(len(logs) - 1, -1, -1):
        row, column = groups[t], repeat[t] - repeat[0]
        is_known = row >= 0 and not np.isnan(logs[t])
        if is_known and counts[row] < latest and np.isnan(table[row, column]):
            table[row, column] = logs[t]
            counts[row] += 1
    return table, counts


@kernel
def _hits(table: Floats, counts: Ints, spread: float) -> tuple[Floats, Ints, Ints]:
    """Each row's limit, and how many of its repeats lie above it and below its negative."""
    limits = np.empty(len(table))
    rises, falls = np.zeros(len(table), np.int64), np.zeros(len(table), np.int64)
    for row in range(len(table)):
        spreads = max(SPREADS / np.sqrt(max(counts[row], 1)), FEWEST_SPREADS)
        limits[row] = max(SMALLEST, spread * spreads)
        for value in table[row]:
            rises[row] += value > limits[row]
            falls[row] += value < -limits[row]
    return limits, rises, falls


def _recurring(
    logs: Floats, groups: Ints, repeat: Ints, fewest: int, latest: int, copies: int = 1
) -> Floats:
    """Each group's effect, or zero unless it stood out the same way at most of its repeats.

    Series with many spikes have some that fall together by chance, and need more repeats.
    """
    known, effects = ~np.isnan(logs), np.zeros(12 * 31)
    used = known & (groups >= 0)
    if not used.any():
        return effects
    table, counts = _by_group(logs, groups, repeat, latest)
    # A value's copies lie side by side, and one of each has the same median.
    spread = 1.4826 * median(np.abs(logs[known][::copies]))
    limits, rises, falls = _hits(table, counts, spread)
    for sign, hits in ((1, rises), (-1, falls)):
        found = ((counts >= fewest) & (hits >= MOSTLY * counts)).nonzero()[0]
        if not found.size:
            continue
        # The days next to a peak belong to it in some years, and are no sign of chance.
        near = (found[:, None] + np.arange(1 - copies, copies)).ravel()
        others = sign * logs[known & ~np.isin(groups, near, kind="table")]
        for group in found:
            own = sign * table[group]
            effect = median(own[own > limits[group]])
            rate = np.count_nonzero(others > max(limits[group], effect / 2)) / max(len(others), 1)
            chance = comb(counts[group], hits[group]) * rate ** hits[group]
            if chance * len(table) / copies <= CHANCE:
                effects[group] = sign * effect
    return effects
