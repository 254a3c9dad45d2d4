"""Periods written as a year and a part of it. Neither need be the calendar's."""

from dataclasses import dataclass, replace

import numpy as np

from fdss.tables.dating.clues import Clues
from fdss.tables.dating.fiscal_year import (
    FiscalYear,
    fiscal_year_of,
    is_headed_fiscal,
    is_marked,
    settle,
    start_in,
    starts_shown,
)
from fdss.tables.dating.placing import Periods
from fdss.tables.dating.several_weeks import described
from fdss.tables.dating.week_numbers import week_system
from fdss.tables.errors import ReadError
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.moments import month_in, year_in
from fdss.tables.parsing.spellings import FISCAL_YEAR, YEAR, Spelling
from fdss.tables.reading import Notes, quoted
from fdss.tables.timeline import DAY, FIRST_MONDAY, Kind, Timeline
from forecasting.arrays import Ints
from forecasting.frequency import Frequency
from forecasting.week_calendar import WeekCalendar, first_days

LAST_SPECIAL = 16  # Ledgers keep periods 13 to 16 for the year's closing entries.
_MONTHS = Timeline(Frequency.MONTHLY)
_PARTS = {"quarter": Frequency.QUARTERLY, "half_year": Frequency.HALF_YEARLY}

Parts = list[dict[str, str]]


@dataclass(frozen=True)
class Dated:
    moments: Ints  # At which each period starts.
    own: Timeline
    options: ReadOptions  # With the fiscal year's start, once it is known.
    shared: tuple[int, ...] = ()  # The moments of periods whose parts have a label each.
    cuts: tuple[tuple[int, int], ...] = ()  # The first and last moment of each part of a week.


def read_labels(
    spelling: Spelling, moments: Ints, clues: Clues, options: ReadOptions, notes: Notes
) -> Dated | Periods:
    """`moments` are those of calendar years. Periods with no known dates come back as counters."""
    assert spelling.unit
    parts = list(map(spelling.parts, clues.table.period_texts))
    if "period" in parts[0]:
        return _numbered(parts, clues, options, notes)
    if spelling.unit is Frequency.MONTHLY:
        return _months(parts, moments, clues, options, notes)
    year = FiscalYear()
    is_cut = (options.fiscal_year_start or 1) not in Timeline(spelling.unit).year_starts
    if is_cut or _is_fiscal(parts, spelling.unit, clues, options):
        year = fiscal_year_of(parts, [], clues, options, notes)
        options = settle(year, options, notes)
    elif (options.fiscal_year_start or 1) > 1:
        notes.say(
            f"{quoted(clues.table.period_texts[0])} is taken to be the calendar's. If it is the "
            "fiscal year's, say whether that is named for its start or its end."
        )
    years = np.array(list(map(year.opened, parts)))
    if spelling.unit is Frequency.WEEKLY:
        return _weeks(years, _numbers(parts, "week"), year.start, clues, options, notes)
    name = next((name for name in _PARTS if name in parts[0]), "")
    within = (_numbers(parts, name) - 1) * 12 // spelling.unit.year if name else 0
    own = Timeline(spelling.unit, year_start=year.start)
    return Dated(_starts(years, year.start + within), own, options)


def calendar_table(clues: Clues, columns: list[int], options: ReadOptions, notes: Notes) -> Dated:
    """`columns` has the month of each. Their order shows where the year starts."""
    parts = [YEAR.parts(text) or FISCAL_YEAR.parts(text) for text in clues.table.period_texts]
    months, year = np.array(columns), FiscalYear()
    runs_on = (np.diff(months) % 12 == 1).all() and not options.precedent.plain_periods
    shown = int(months[0]) if runs_on and not (months[0] == 1 and "next_year" in parts[0]) else 0
    if shown > 1 or _is_fiscal(parts, Frequency.MONTHLY, clues, options):
        year = fiscal_year_of(parts, [shown] if shown else [], clues, options, notes)
        options = settle(year, options, notes)
    within = (months - year.start) % 12 if len(months) == 12 else months - 1
    years = np.array(list(map(year.opened, parts)))[:, None]
    return Dated(_starts(years, year.start + within).ravel(), _MONTHS, options)


def _is_fiscal(parts: Parts, unit: Frequency, clues: Clues, options: ReadOptions) -> bool:
    if options.fiscal_year_named:
        return True
    if options.precedent.plain_periods and not is_marked(parts[0]):
        return False
    if unit is Frequency.YEARLY or options.precedent.plain_periods:
        # Years alone keep their order, and their numbers, whenever they start.
        return bool(options.fiscal_year_start or options.precedent.fiscal_year) or (
            unit is not Frequency.YEARLY and "next_year" in parts[0]
        )
    is_as_before = bool(options.precedent.fiscal_year.get("is_plain")) and clues.has_year_apart
    return is_marked(parts[0]) or is_headed_fiscal(clues.heading) or is_as_before


def _months(parts: Parts, moments: Ints, clues: Clues, options: ReadOptions, notes: Notes) -> Dated:
    years, months = np.array([(year_in(one), month_in(one)) for one in parts]).T
    are_named = not parts[0]["month"].isdecimal()
    # Jan 2024 is that month under any heading. Only a year that stands apart may be another.
    may_differ = (
        is_marked(parts[0]) or clues.has_year_apart or not (are_named or clues.table.across)
    )
    says_fiscal = may_differ and _is_fiscal(parts, Frequency.MONTHLY, clues, options)
    shown: list[int] = []
    is_split = "next_year" in parts[0]
    if says_fiscal or (clues.has_year_apart and not options.precedent.plain_periods):
        shown = starts_shown(years, months, clues, says_fiscal=says_fiscal, is_split=is_split)
    if not (says_fiscal or shown):
        return Dated(moments, _MONTHS, options)
    wraps = starts_shown(years, months, clues, says_fiscal=False, is_split=False)
    usual = options.precedent.fiscal_year
    are_counted = not are_named and usual.get("months_are_counted", not wraps)
    year = fiscal_year_of(parts, [] if are_counted else shown, clues, options, notes)
    if are_counted and year.start > 1:
        notes.say("Month 1 is the fiscal year's first.")
    within = months - 1 if are_counted else (months - year.start) % 12
    years = np.array(list(map(year.opened, parts)))
    options = settle(replace(year, months_are_counted=are_counted), options, notes)
    return Dated(_starts(years, year.start + within), _MONTHS, options)


def _numbered(parts: Parts, clues: Clues, options: ReadOptions, notes: Notes) -> Dated | Periods:
    """Periods such as FY24 P03."""
    numbers, known = _numbers(parts, "period"), options.continues
    unit = _unit_of(np.array(list(map(year_in, parts))), numbers, options)
    if unit is Frequency.MONTHLY and 12 < numbers.max() <= LAST_SPECIAL:
        notes.warn(
            "Periods 13 to 16 are taken to hold closing entries, and are added to period 12."
        )
        numbers = np.minimum(numbers, 12)
    if numbers.max() > unit.year + (unit is Frequency.WEEKLY):
        code = int(numbers.argmax())
        raise ReadError(
            f"{quoted(clues.table.period_texts[code])} in {clues.table.where_period(code)} is "
            f"beyond the {unit.year} periods of a year."
        )
    has_dates = known.dated if known else options.fiscal_year_start or start_in(clues.title)
    if unit.weeks and not has_dates:
        return _counted(
            np.array(list(map(year_in, parts))) * unit.year + numbers - 1, unit, options, notes
        )
    year = fiscal_year_of(parts, [], clues, options, notes)
    years, options = np.array(list(map(year.opened, parts))), settle(year, options, notes)
    if unit is Frequency.WEEKLY:
        return _weeks(years, numbers, year.start, clues, options, notes)
    if not unit.weeks:
        own = _MONTHS if unit is Frequency.MONTHLY else Timeline(unit, year_start=year.start)
        moments = _starts(years, year.start + (numbers - 1) * 12 // unit.year)
        return Dated(moments, own, options, tuple(moments[_numbers(parts, "period") > numbers]))
    weekday = known.weekday if known else 0
    calendar = WeekCalendar.usual(unit, FIRST_MONDAY + weekday, year.start)
    if known and known.weeks and known.weeks.month and known.frequency is unit:
        calendar = known.weeks
    own = Timeline.of_weeks(calendar)
    notes.say(described(own))
    return Dated(own.starts((years - 1970) * unit.year + numbers - 1), own, options)


def _weeks(
    years: Ints, weeks: Ints, month: int, clues: Clues, options: ReadOptions, notes: Notes
) -> Dated:
    system = week_system(years, weeks, month, clues, options, notes)
    days = system.starts(years, weeks, month)
    once = np.unique(years * 100 + weeks, return_index=True)[1]
    shared = days[once][1:][np.diff(days[once]) == 0] * DAY
    own = Timeline(Frequency.WEEKLY, weekday=system.weekday)
    firsts, stops = (edge[once] for edge in system.spans(years, weeks, month))
    is_cut = stops - firsts < 7
    if is_cut[-1] and firsts[-1] == days.max():
        name = own.name(int(own.periods_of(firsts * DAY)[-1]))
        notes.warn(f"The last week, {name}, may be incomplete, since the year ends within it.")
    cuts = zip((firsts[is_cut] * DAY).tolist(), (stops[is_cut] * DAY - 1).tolist(), strict=True)
    return Dated(days * DAY, own, options, tuple(shared), tuple(cuts))


def _unit_of(years: Ints, numbers: Ints, options: ReadOptions) -> Frequency:
    """By the highest number, or the one after which a new year begins."""
    known, most = options.continues, int(numbers.max())
    given = Frequency(options.frequency) if options.frequency else known and known.frequency
    if given in (Frequency.FOUR_WEEKLY, Frequency.FORTNIGHTLY, Frequency.WEEKLY):
        return given
    if given and given.year == 12:
        return Frequency.MONTHLY
    turns = np.ptp(years) > 0 and numbers[years > years.min()].min() == 1
    for unit in (Frequency.HALF_YEARLY, Frequency.QUARTERLY):
        if (turns and most == unit.year) or (known and given is unit and most <= unit.year):
            return unit
    if most == 13:
        return Frequency.FOUR_WEEKLY
    if most <= LAST_SPECIAL:
        return Frequency.MONTHLY
    return Frequency.FORTNIGHTLY if most <= 26 else Frequency.WEEKLY


def _counted(ordinals: Ints, unit: Frequency, options: ReadOptions, notes: Notes) -> Periods:
    timeline = Timeline(unit, Kind.COUNTER, counted_from=int(ordinals.min()) - 1)
    if (known := options.continues) and known.frequency is unit and known.counted_from is not None:
        timeline = known
    notes.say(
        f"A year has {unit.year} periods, which are counted from {timeline.name(1)} as 1. "
        "For dates, give the fiscal year's start."
    )
    return Periods(timeline, ordinals - (timeline.counted_from or 0))


def _numbers(parts: Parts, name: str) -> Ints:
    return np.array([int(one[name]) for one in parts])


def _starts(years: Ints, months: Ints | int) -> Ints:
    """A month may be over 12, and is then in the next year."""
    return first_days((years - 1970) * 12 + months - 1) * DAY
