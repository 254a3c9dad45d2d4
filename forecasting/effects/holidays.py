"""A calendar's holidays as columns: by the day, or as shares of a week, a month or a quarter."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from forecasting.arrays import Floats, Ints
from forecasting.effects.calendars import DAY_OFF, OBSERVED, holidays_in, year_of
from forecasting.effects.columns import HOLIDAY, MAIN, Block, Column, Spans
from forecasting.frequency import Frequency

REACH = 3  # Days either side of a holiday that have an effect of their own.
# Great holidays change whole weeks. These count from the holiday, on top of the single days.
SEASONS = {
    "Christmas Day": ((-14, -8), (-7, -1), (1, 7), (8, 14), (15, 21)),
    "Chinese New Year (Spring Festival)": ((-14, -8), (-7, -1), (1, 7), (8, 14)),
    "Easter Sunday": ((-7, -1), (1, 7)),
}
WEEKEND = " at a weekend"
BRIDGE = "Day between a holiday and a weekend"
# The days before, of and after a holiday, counted from its first.
WEEK_WINDOWS = {"the week before": (-7, -1), MAIN: (0, 0), "the week after": (1, 7)}
MONTH_WINDOWS = {
    "the two weeks before": (-14, -1),
    MAIN: (0, 0),
    "its week": (0, 6),
    "the weeks after": (7, 20),
}
MOVING = 14  # In months, the season takes care of a holiday that moves by fewer days.
DAY_SPREAD, NEAR_SPREAD, WEEK_SPREAD, MONTH_SPREAD = 0.7, 0.2, 0.3, 0.2
YEAR = 365.25
YEARS = np.arange(1995, 2033)  # Two turns of the moon's cycle, in which to see how a holiday moves.
LEADING = ("Easter Sunday", "Christmas Day", "Thanksgiving Day", "Chinese New Year (")


class _Days(NamedTuple):
    """Each entry gives a day's weight in a column."""

    columns: list[Column]
    days: Ints
    numbers: Ints
    weights: Floats


def holiday_block(code: str, frequency: Frequency, spans: Spans) -> Block:
    """Only the columns that touch these periods."""
    return _block(code, frequency, spans.first.tobytes(), spans.stop.tobytes())


@lru_cache(maxsize=16)  # Series of one dataset mostly cover the same periods.
def _block(code: str, frequency: Frequency, first_bytes: bytes, stop_bytes: bytes) -> Block:
    first, stop = np.frombuffer(first_bytes, np.int64), np.frombuffer(stop_bytes, np.int64)
    first, once, period = np.unique(first, return_index=True, return_inverse=True)
    stop, years = stop[once], (year_of(first[0]) - 1, year_of(stop[-1]) + 1)
    table = _days_between(code, frequency, *years)
    at = np.maximum(first.searchsorted(table.days, side="right") - 1, 0)
    is_inside = (table.days >= first[at]) & (table.days < stop[at])
    values = np.zeros((len(table.columns), len(first)))
    np.add.at(values, (table.numbers[is_inside], at[is_inside]), table.weights[is_inside])
    cases = values.sum(axis=1).round().astype(int)
    if frequency.weeks:  # The season holds what a holiday does in a usual year.
        for row, column in zip(values, table.columns, strict=True):
            row -= _usual_between(code, column, first, stop)
    elif not frequency.is_short:
        months = _month(first)[:, None], _month(stop - 1)[:, None]
        is_covered = (np.arange(12) - months[0]) % 12 <= (months[1] - months[0]) % 12
        for row, column in zip(values, table.columns, strict=True):
            row -= is_covered @ _usual_shares(code, column)
    kept = np.flatnonzero(np.abs(values).max(axis=1, initial=0) > 1e-9)
    columns = [table.columns[number] for number in kept]
    spreads = [spread_of(column, frequency) for column in columns]
    return Block(columns, values[kept][:, period], spreads, cases[kept].tolist())


def spread_of(column: Column, frequency: Frequency) -> float:
    if frequency in (Frequency.DAILY, Frequency.HOURLY):
        return DAY_SPREAD if column.part in (MAIN, WEEKEND, OBSERVED) else NEAR_SPREAD
    return WEEK_SPREAD if frequency is Frequency.WEEKLY else MONTH_SPREAD


@lru_cache(maxsize=256)
def _days_between(code: str, frequency: Frequency, first_year: int, last_year: int) -> _Days:
    dates = [pair for year in range(first_year, last_year + 1) for pair in holidays_in(code, year)]
    if frequency in (Frequency.DAILY, Frequency.HOURLY):
        entries = [
            (day, column, 1.0) for day, column in (*_by_the_day(code, dates), *_seasons(dates))
        ]
    else:
        entries = list(_in_windows(code, dates, is_weekly=frequency is Frequency.WEEKLY))
    columns = sorted({column for _, column, _ in entries})
    numbers = {column: number for number, column in enumerate(columns)}
    return _Days(
        columns,
        np.array([day for day, _, _ in entries], dtype=np.int64),
        np.array([numbers[column] for _, column, _ in entries], dtype=np.int64),
        np.array([weight for _, _, weight in entries]),
    )


def _by_the_day(code: str, dates: list[tuple[int, str]]) -> Iterator[tuple[int, Column]]:
    """A day belongs to one holiday, the nearest, so that none is counted twice."""
    holidays = dict(sorted(dates, key=lambda pair: (OBSERVED not in pair[1], _leads(pair[1]))))
    taken = set(holidays)
    for day, name in holidays.items():
        plain = name.removesuffix(OBSERVED)
        yield day, Column(HOLIDAY, plain, MAIN if plain == name else OBSERVED)
        if plain == name and _is_moved_to_a_weekend(code, name, day):
            yield day, Column(HOLIDAY, name, WEEKEND)
    for offset in sorted(range(-REACH, REACH + 1), key=abs)[1:]:
        for day, name in holidays.items():
            if day + offset not in taken and OBSERVED not in name and name != DAY_OFF:
                taken.add(day + offset)
                yield day + offset, Column(HOLIDAY, name, f"{offset:+}")
                if _is_moved_to_a_weekend(code, name, day + offset):
                    yield day + offset, Column(HOLIDAY, name, f"{offset:+}{WEEKEND}")
    for day, name in holidays.items():
        bridge = {1: day - 1, 3: day + 1}.get(_weekday(day))
        if bridge and bridge not in holidays and _changes_weekday(code, name) and _is_off(name):
            yield bridge, Column(HOLIDAY, BRIDGE)


def _seasons(dates: list[tuple[int, str]]) -> Iterator[tuple[int, Column]]:
    for name, days in _first_days(dates).items():
        for first, last in SEASONS.get(name, ()):
            near, far = sorted((abs(first), abs(last)))
            column = Column(
                HOLIDAY, name, f"{near} to {far} days {'after' if first > 0 else 'before'}"
            )
            yield from ((day + offset, column) for day in days for offset in range(first, last + 1))


def _is_off(name: str) -> bool:
    return not name.endswith(("Eve", "Valentine's Day", "Halloween", "Singles' Day"))


def _is_moved_to_a_weekend(code: str, name: str, day: int) -> bool:
    """Its effect then has a second part, since a weekend has less to lose or to gain."""
    return _weekday(day) >= 5 and _changes_weekday(code, name)


def _in_windows(
    code: str, dates: list[tuple[int, str]], *, is_weekly: bool
) -> Iterator[tuple[int, Column, float]]:
    names = _anchors(code, is_weekly)
    for name, days in _first_days(dates).items():
        for part, (first, last) in (WEEK_WINDOWS if is_weekly else MONTH_WINDOWS).items():
            for day in days if name in names else ():
                for offset in range(first, last + 1):
                    yield day + offset, Column(HOLIDAY, name, part), 1 / (last - first + 1)


@lru_cache(maxsize=256)
def _anchors(code: str, is_weekly: bool) -> frozenset[str]:
    """Of holidays that always come together, as those of Easter do, one stands for all."""
    days = _sample(code)
    kept: list[str] = []
    for name in sorted(days, key=lambda name: (not _leads(name), -len(days[name]), name)):
        in_year = (days[name] - days[name][0] + 182) % 365.25
        moves = is_weekly or np.ptp(in_year) > MOVING or name == "Black Friday"
        apart = (np.abs(days[name][:, None] - days[other]).min(axis=1) for other in kept)
        if moves and not any(_go_together(distances, is_weekly) for distances in apart):
            kept.append(name)
    return frozenset(kept)


def _go_together(distances: Ints, is_weekly: bool) -> bool:
    """In months, so do two a fixed few weeks apart: one's weeks before are the other's after."""
    if is_weekly:
        return bool(distances.max() <= 4)
    return bool(distances.max() <= (35 if np.ptp(distances) == 0 else 7))


@lru_cache(maxsize=256)
def _sample(code: str) -> dict[str, Ints]:
    dates = [pair for year in YEARS.tolist() for pair in holidays_in(code, year)]
    return {name: np.array(days) for name, days in _first_days(dates).items()}


def _first_days(dates: list[tuple[int, str]]) -> dict[str, list[int]]:
    days: dict[str, list[int]] = defaultdict(list)
    for day, name in dates:
        is_own = OBSERVED not in name and name != DAY_OFF
        if is_own and (not days[name] or day - days[name][-1] > 30):
            days[name].append(day)
    return days


@lru_cache(maxsize=4096)
def _changes_weekday(code: str, name: str) -> bool:
    return (
        len({_weekday(day) for day in _sample(code).get(name, np.zeros(0, np.int64)).tolist()}) > 2
    )


@lru_cache(maxsize=4096)
def _usual_shares(code: str, column: Column) -> Floats:
    first, last = MONTH_WINDOWS[column.part]
    months = _month((_sample(code)[column.name][:, None] + np.arange(first, last + 1)).ravel())
    return np.bincount(months, minlength=12) / len(months)


def _usual_between(code: str, column: Column, first: Ints, stop: Ints) -> Floats:
    """As `_usual_shares`, for periods that do not keep to the calendar's months."""
    near, far = MONTH_WINDOWS[column.part]
    days = np.sort((_sample(code)[column.name][:, None] + np.arange(near, far + 1)).ravel() % YEAR)
    before, up_to = (at // YEAR + days.searchsorted(at % YEAR) / len(days) for at in (first, stop))
    shares: Floats = up_to - before
    return shares


def _leads(name: str) -> bool:
    return name.startswith(LEADING)


def _weekday(day: int) -> int:
    return (day + 3) % 7


def _month(days: Ints) -> Ints:
    return days.astype("M8[D]").astype("M8[M]").astype(np.int64) % 12
