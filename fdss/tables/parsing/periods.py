"""From the periods as written to a timeline and a number for each."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fdss.tables.cells.grid import spread
from fdss.tables.columns import headings
from fdss.tables.dating.clues import Clues
from fdss.tables.dating.fiscal_year import year_start_beside
from fdss.tables.dating.labels import calendar_table, read_labels
from fdss.tables.dating.month_edges import in_whole_months
from fdss.tables.dating.naming import period_meant
from fdss.tables.dating.placing import Periods, numbers_on, own_timeline, place
from fdss.tables.errors import AmbiguityError, Choice, ReadError
from fdss.tables.finding.table import Table
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.spellings import (
    COUNTER,
    DAY_FIRST,
    DECIMAL_WEEK,
    DUTCH_QUARTER,
    EXCEL_SERIAL,
    FISCAL_YEAR,
    MONTH,
    MONTH_FIRST,
    MONTH_NUMBER,
    PERIOD_NUMBER,
    SPELLINGS,
    WEEK,
    WEEK_NUMBER,
    YEAR,
    Spelling,
    commonest_spelling,
    spellings_of,
    unmarked,
)
from fdss.tables.reading import Notes, quoted, some_of
from fdss.tables.timeline import DAY, Kind, Timeline
from forecasting.arrays import Bools, Ints
from forecasting.frequency import Frequency

DATE_ORDERS = {"day-first": DAY_FIRST, "month-first": MONTH_FIRST}
BARE_WEEKS = (WEEK, WEEK_NUMBER, DECIMAL_WEEK)  # Up to 12, they could as well be months.
_WEEK_WORDS = re.compile(
    r"week(?!day|end)|woche|semaine|semana|settimana|vecka|\b([kc]w|wk|uge|uke)\b", re.I
)
_DAYS = Timeline(Frequency.DAILY)


def read_periods(
    clues: Clues, options: ReadOptions, notes: Notes, has_value: Bools | None = None
) -> Periods:
    """`has_value` is for each row, where those after the last value are a plan."""
    table = clues.table
    spelling, moments = _one_spelling(clues, options, notes)
    if spelling.kind is Kind.YEAR_NUMBER:
        notes.say("Periods such as 1-01 are a year's number and a month, with no calendar year.")
        return Periods(Timeline(Frequency.MONTHLY, Kind.YEAR_NUMBER), moments)
    if spelling.kind is Kind.COUNTER:
        return Periods(counter_timeline(options, notes), moments)
    if spelling.unit:
        if marked := [quoted(text) for text in table.period_texts if unmarked(text) != text]:
            notes.say(f"The marks are left off these periods: {some_of(marked)}.")
        dated = read_labels(spelling, moments, clues, options, notes)
        if isinstance(dated, Periods):
            return dated
        periods = _placed(dated.moments, dated.own, clues, dated.options, notes, has_value)
        in_parts = periods.numbers[np.isin(dated.moments, dated.shared)]
        return replace(periods, in_parts=tuple(in_parts.tolist()), cuts=dated.cuts)
    moments = in_whole_months(moments, clues, options, notes)
    options = year_start_beside(moments, clues, options, notes)
    return _placed(moments, None, clues, options, notes, has_value)


def _placed(
    moments: Ints,
    own: Timeline | None,
    clues: Clues,
    options: ReadOptions,
    notes: Notes,
    has_value: Bools | None,
) -> Periods:
    if has_value is None or not has_value.any():
        return place(moments, own, clues, options, notes)
    planned = moments > moments[clues.table.period_codes[has_value]].max()
    past = place(moments[~planned], own, clues.only(~planned), options, notes)
    is_summed = past.moments is not None
    numbers = (
        past.timeline.periods_of(moments) if is_summed else numbers_on(past.timeline, moments, own)
    )
    numbers[~planned] = past.numbers
    return replace(past, numbers=numbers, moments=moments if is_summed else None, planned=planned)


def read_calendar_table(
    clues: Clues, months: list[int], options: ReadOptions, notes: Notes
) -> Periods:
    """A row a year and a column a month: the periods of each year's columns in turn."""
    dated = calendar_table(clues, months, options, notes)
    return place(dated.moments, dated.own, clues, dated.options, notes)


def period_named(text: str, timeline: Timeline) -> int:
    """The period that a person means by a text such as 2020, 2020-03 or 2020-03-01."""
    for spelling in spellings_of(text.strip()):
        if spelling in (DAY_FIRST, MONTH_FIRST):
            continue
        if (period := period_meant(text.strip(), spelling, timeline)) is not None:
            return period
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
    if (known := options.continues) and known.counted_from is not None:
        return known
    if not options.frequency:
        notes.warn("The periods are plain counters. With no frequency given, they have no seasons.")
    return Timeline(Frequency(options.frequency or Frequency.YEARLY), Kind.COUNTER)


def _one_spelling(clues: Clues, options: ReadOptions, notes: Notes) -> tuple[Spelling, Ints]:
    table, texts = clues.table, clues.table.period_texts
    ruled_out = {"day-first": MONTH_FIRST, "month-first": DAY_FIRST}.get(options.date_order)
    sample = [texts[code] for code in spread(len(texts))]
    readings: dict[Spelling, Ints] = {}
    are_weeks = _says_weeks(clues, options)
    first_tried = BARE_WEEKS if are_weeks else (FISCAL_YEAR,) * _are_split_years(texts, options)
    for spelling in (*first_tried, *SPELLINGS):
        if readings and spelling is not MONTH_FIRST:
            break
        if spelling is DUTCH_QUARTER and _are_german_weeks(texts, options):
            continue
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
    elif spelling in BARE_WEEKS:
        if not are_weeks and max(int(spelling.parts(text)["week"]) for text in texts) <= 12:
            raise _misfit(table, spelling)  # Months, with a month 0 among them.
        notes.say(f"Periods such as {texts[0]} are a year and a week.")
    return spelling, parsed


def _says_weeks(clues: Clues, options: ReadOptions) -> bool:
    """Whether 2024.01 is a week, where it could be a month."""
    if headings.hints(clues.heading, headings.MONTH):
        return False
    if options.week_numbers or options.precedent.week_system:
        return True
    if options.precedent.plain_periods and not options.continues:
        return False
    if options.continues and options.continues.frequency in (Frequency.WEEKLY, Frequency.MONTHLY):
        is_weekly = options.continues.frequency is Frequency.WEEKLY
        if is_weekly or options.precedent.plain_periods:
            return is_weekly
    if not (_WEEK_WORDS.search(clues.heading) or options.frequency == Frequency.WEEKLY):
        return False
    months = [MONTH.parts(text) or MONTH_NUMBER.parts(text) for text in clues.table.period_texts]
    return not all(months) or len({one["year"] for one in months}) == 1  # No year has 12 weeks.


def _are_split_years(texts: list[str], options: ReadOptions) -> bool:
    """2009-10 and 2010-11 could be months, but no months are 13 apart."""
    stated = options.continues.frequency if options.continues else options.frequency
    is_shown = stated == Frequency.YEARLY if options.continues else len(texts) > 1 and not stated
    return is_shown and all(text[4:5] in ("-", "/") and FISCAL_YEAR.parts(text) for text in texts)


def _are_german_weeks(texts: list[str], options: ReadOptions) -> bool:
    """KW is a kwartaal or a Kalenderwoche. No two years end with their fourth week."""
    stated = options.continues.frequency if options.continues else options.frequency
    if options.continues or stated in (Frequency.WEEKLY, Frequency.QUARTERLY):
        return stated != Frequency.QUARTERLY
    return len({text[:4] for text in texts}) == 1


def _is_really_a_counter(spelling: Spelling, table: Table, options: ReadOptions) -> bool:
    if spelling is PERIOD_NUMBER and options.continues and not options.continues.has_years:
        return True  # As 0.1.0 stored 2024003.
    is_finer = options.frequency not in ("", Frequency.YEARLY)
    return spelling is YEAR and is_finer and all(COUNTER.parse(t) for t in table.period_texts)


def _misfit(table: Table, ruled_out: Spelling | None) -> ReadError:
    texts = table.period_texts
    spelling, _ = commonest_spelling([texts[code] for code in spread(len(texts))])
    if spelling is ruled_out:
        spelling = {MONTH_FIRST: DAY_FIRST, DAY_FIRST: MONTH_FIRST}.get(spelling, MONTH)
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
    timeline = own_timeline(np.unique(moments))
    return timeline is not None and bool(
        (np.diff(np.unique(timeline.periods_of(moments))) == 1).all()
    )
