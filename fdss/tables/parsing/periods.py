"""From the periods as written to a timeline and a number for each."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fdss.tables.cells.grid import spread
from fdss.tables.errors import AmbiguityError, Choice, ReadError
from fdss.tables.finding.table import Table
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.spellings import (
    COUNTER,
    DAY_FIRST,
    EXCEL_SERIAL,
    MONTH_FIRST,
    SPELLINGS,
    YEAR,
    Spelling,
    commonest_spelling,
    spellings_of,
)
from fdss.tables.reading import Notes, quoted
from fdss.tables.timeline import DAY, Kind, Timeline
from forecasting.arrays import Bools, Ints
from forecasting.frequency import Frequency

ORDER = list(Frequency)  # From the longest period to the shortest.
DATE_ORDERS = {"day-first": DAY_FIRST, "month-first": MONTH_FIRST}
_DAYS, _MONTHS = Timeline(Frequency.DAILY), Timeline(Frequency.MONTHLY)


@dataclass(frozen=True)
class Periods:
    timeline: Timeline
    numbers: Ints  # One for each of the table's period texts.
    moments: Ints | None = None  # Where they are being summed into longer periods: as written.
    own: Timeline | None = None  # …and the timeline that they have themselves, if any.
    planned: Bools | None = None  # Those after the last value, which have no say in the timeline.


def read_periods(
    table: Table, options: ReadOptions, notes: Notes, has_value: Bools | None = None
) -> Periods:
    """`has_value` is for each row, where those after the last value are a plan."""
    spelling, moments = _one_spelling(table, options, notes)
    if spelling.kind is Kind.YEAR_NUMBER:
        notes.say("Periods such as 1-01 are a year's number and a month, with no calendar year.")
        return Periods(Timeline(Frequency.MONTHLY, Kind.YEAR_NUMBER), moments)
    if spelling.kind is Kind.COUNTER:
        return Periods(counter_timeline(options, notes), moments)
    if has_value is None or not has_value.any():
        return place(moments, spelling.unit, options, notes)
    planned = moments > moments[table.period_codes[has_value]].max()
    past = place(moments[~planned], spelling.unit, options, notes)
    is_summed = past.moments is not None
    numbers = past.timeline.periods_of(moments + (0 if is_summed else nudge(past.timeline)))
    numbers[~planned] = past.numbers
    return Periods(past.timeline, numbers, moments if is_summed else None, past.own, planned)


def nudge(timeline: Timeline) -> int:
    """A week's date that moved for a holiday belongs to the nearest start."""
    return 3 * DAY if timeline.frequency is Frequency.WEEKLY else 0


def period_named(text: str, timeline: Timeline) -> int:
    """The period that a person means by a text such as 2020, 2020-03 or 2020-03-01."""
    for spelling in spellings_of(text.strip()):
        is_unambiguous = spelling not in (DAY_FIRST, MONTH_FIRST)
        if is_unambiguous and spelling.kind is (Kind.DATES if timeline.dated else timeline.kind):
            moment = np.array([spelling.parse(text.strip())])
            return int((timeline.periods_of(moment) if timeline.dated else moment)[0])
    example = "2024-01-31" if timeline.dated else timeline.iso(12)
    raise ReadError(f"{quoted(text)} is not a period. Write it like {example}.")


def periods_named(texts: Collection[str], timeline: Timeline, near: int) -> dict[str, int]:
    """By text, leaving out those that are none.

    Excel saves dates in its own order, so where day and month could be swapped the reading is taken
    that keeps the periods nearest to `near`.
    """
    found, swappable = {}, set()
    for text in texts:
        if timeline.dated and {DAY_FIRST, MONTH_FIRST} & set(spellings_of(text)):
            swappable.add(text)
        else:
            with suppress(ReadError):
                found[text] = period_named(text, timeline)
    readings = [
        {text: int(timeline.periods_of(np.array([at]))[0]) for text, at in moments.items()}
        for spelling in (DAY_FIRST, MONTH_FIRST)
        if None not in (moments := {text: spelling.parse(text) for text in swappable}).values()
    ]

    def misfit(reading: dict[str, int]) -> tuple[int, int, int]:
        periods = set(reading.values())
        return -len(periods), sum(one < near for one in periods), sum(periods)

    return found | min(readings, key=misfit, default={})


def counter_timeline(options: ReadOptions, notes: Notes) -> Timeline:
    if not options.frequency:
        notes.warn("The periods are plain counters. With no frequency given, they have no seasons.")
    return Timeline(Frequency(options.frequency or Frequency.YEARLY), Kind.COUNTER)


def place(moments: Ints, unit: Frequency | None, options: ReadOptions, notes: Notes) -> Periods:
    """`unit` is the frequency that the spelling names, as 2024-Q1 does."""
    own = (
        Timeline(unit)
        if unit and unit is not Frequency.MONTHLY
        else _own_timeline(np.unique(moments))
    )
    wanted = Frequency(options.frequency) if options.frequency else None
    known = options.continues
    if known and options.precedent.order_lines and _can_hold(known, unit):
        # However few the lines, they are summed into the dataset's own periods.
        if wanted in (None, known.frequency):
            return Periods(
                known, known.periods_of(moments), moments, Timeline(unit) if unit else None
            )
    elif known and not wanted and _can_continue(known, moments, own, unit):
        own = known
    if own and wanted in (None, own.frequency):
        if own.kind is Kind.WEEKDAYS:
            notes.say("There are no weekends, so Monday follows Friday and a week has five days.")
        return Periods(own, own.periods_of(moments + nudge(own)))
    if wanted is None:
        raise AmbiguityError(
            "The rows are single events. Into what periods should they be summed?",
            "Give --frequency hourly, daily, weekly, monthly or quarterly.",
            [
                Choice(f"{frequency.unit.capitalize()}s", {"frequency": str(frequency)})
                for frequency in map(
                    Frequency, ("daily", "weekly", "monthly", "quarterly", "hourly")
                )
            ],
        )
    if unit and ORDER.index(wanted) > ORDER.index(unit):
        raise ReadError(
            f"The file has a value a {unit.unit}, which cannot be split into {wanted.unit}s."
        )
    timeline = Timeline(wanted)
    if own and ORDER.index(wanted) > ORDER.index(own.frequency):
        return Periods(timeline, timeline.periods_of(moments))
    return Periods(timeline, timeline.periods_of(moments), moments, own)


def _can_hold(known: Timeline, unit: Frequency | None) -> bool:
    return known.dated and not (unit and ORDER.index(known.frequency) > ORDER.index(unit))


def _can_continue(
    known: Timeline, moments: Ints, own: Timeline | None, unit: Frequency | None
) -> bool:
    moments = np.unique(moments)
    if not _can_hold(known, unit):
        return False
    is_in_doubt = own is None or own.frequency is known.frequency or len(moments) < 3
    return is_in_doubt and len(np.unique(known.periods_of(moments))) == len(moments)


def _own_timeline(moments: Ints) -> Timeline | None:
    """The timeline on which these sorted moments are different periods; None if there is none."""
    days = moments // DAY
    if len(np.unique(days)) < len(days):
        return Timeline(Frequency.HOURLY) if not np.ptp(moments % 3600) else None
    months, gaps = _MONTHS.periods_of(moments), np.diff(days)
    on_an_edge = (_MONTHS.periods_of(moments - DAY) != _MONTHS.periods_of(moments + DAY)).all()
    same_day = not np.ptp(moments - _MONTHS.starts(months))
    if (on_an_edge and list(gaps) != [1]) or (gaps.size and (same_day or _evenly(gaps, months))):
        step = int(np.gcd.reduce(np.diff(months))) or 1
        if len(moments) < 3 and step not in (3, 12):
            return _MONTHS
        by_step = Frequency.QUARTERLY if step % 3 == 0 else Frequency.MONTHLY
        return Timeline(Frequency.YEARLY if step % 12 == 0 else by_step)
    weekdays = (days + 3) % 7
    usual = int(np.bincount(weekdays).argmax())
    if gaps.size and gaps.min() >= 4 and (weekdays == usual).mean() >= 0.8:
        return Timeline(Frequency.WEEKLY, weekday=usual)
    if weekdays.max() < 5 and len(days) >= 8 and np.median(gaps) == 1:
        return Timeline(Frequency.DAILY, Kind.WEEKDAYS)
    return _DAYS


def _evenly(gaps: Ints, months: Ints) -> bool:
    """A month or more apart, as months' last working days are. Not every fourth week."""
    return bool(gaps.min() >= 25 and np.diff(months).all() and (gaps != 28).any())


def _one_spelling(table: Table, options: ReadOptions, notes: Notes) -> tuple[Spelling, Ints]:
    texts = table.period_texts
    ruled_out = {"day-first": MONTH_FIRST, "month-first": DAY_FIRST}.get(options.date_order)
    sample = [texts[code] for code in spread(len(texts))]
    readings: dict[Spelling, Ints] = {}
    for spelling in SPELLINGS:
        if readings and spelling is not MONTH_FIRST:
            break
        if spelling is not ruled_out and None not in map(spelling.parse, sample):
            moments = list(map(spelling.parse, texts))
            if None not in moments and not _is_really_a_counter(spelling, table, options):
                readings[spelling] = np.array(moments, dtype=np.int64)
    if not readings:
        raise _misfit(table, ruled_out)
    if len(readings) > 1:
        if (usual := DATE_ORDERS.get(options.precedent.date_order)) is None:
            return _day_or_month_first(texts, readings, notes)
        readings = {usual: readings[usual]}
    spelling, parsed = readings.popitem()
    if spelling in (DAY_FIRST, MONTH_FIRST):
        first = "day" if spelling is DAY_FIRST else "month"
        notes.say(f"Dates have the {first} first.")
        notes.settle(date_order=f"{first}-first")
    elif spelling is EXCEL_SERIAL:
        notes.say(f"Periods such as {texts[0]} are Excel's numbers for dates.")
    return spelling, parsed


def _is_really_a_counter(spelling: Spelling, table: Table, options: ReadOptions) -> bool:
    is_finer = options.frequency not in ("", Frequency.YEARLY)
    return spelling is YEAR and is_finer and all(COUNTER.parse(t) for t in table.period_texts)


def _misfit(table: Table, ruled_out: Spelling | None) -> ReadError:
    texts = table.period_texts
    spelling, _ = commonest_spelling([texts[code] for code in spread(len(texts))])
    if spelling is ruled_out:
        spelling = DAY_FIRST if ruled_out is MONTH_FIRST else MONTH_FIRST
    code = next(code for code, text in enumerate(texts) if spelling.parse(text) is None)
    return ReadError(
        f"{quoted(texts[code])} in {table.where_period(code)} is not a period written like "
        f"{spelling.example}, as the others are taken to be."
    )


def _day_or_month_first(
    texts: list[str], readings: dict[Spelling, Ints], notes: Notes
) -> tuple[Spelling, Ints]:
    by_day, by_month = readings[DAY_FIRST], readings[MONTH_FIRST]
    if (by_day == by_month).all():
        return DAY_FIRST, by_day
    unbroken = [spelling for spelling, moments in readings.items() if _is_unbroken(moments)]
    if "." in texts[0][:3]:  # Nobody puts the month first between dots.
        unbroken = [DAY_FIRST]
    if len(unbroken) == 1 and (len(texts) > 3 or "." in texts[0][:3]):
        first = "day" if unbroken[0] is DAY_FIRST else "month"
        notes.warn(f"Dates could be read two ways. They were read with the {first} first.")
        notes.settle(date_order=f"{first}-first")
        return unbroken[0], readings[unbroken[0]]
    code = int(np.argmax(by_day != by_month))
    choices = {
        DAY_FIRST: Choice(_DAYS.name(by_day[code] // DAY), {"date_order": "day-first"}),
        MONTH_FIRST: Choice(_DAYS.name(by_month[code] // DAY), {"date_order": "month-first"}),
    }
    likely_first = sorted(choices, key=lambda spelling: -np.ptp(readings[spelling]))
    raise AmbiguityError(
        f"Which date is {quoted(texts[code])}?",
        "Give --day-first or --month-first.",
        [choices[spelling] for spelling in likely_first],
    )


def _is_unbroken(moments: Ints) -> bool:
    timeline = _own_timeline(np.unique(moments))
    return timeline is not None and bool(
        (np.diff(np.unique(timeline.periods_of(moments))) == 1).all()
    )
