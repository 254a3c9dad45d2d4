"""Fortnights, four-week periods and 4-4-5 months, told by their first or their last days."""

import calendar as names
from dataclasses import replace

import numpy as np

from fdss.tables.columns import headings
from fdss.tables.dating.clues import Clues
from fdss.tables.errors import ReadError
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Notes
from fdss.tables.timeline import DAY, FIRST_MONDAY, Timeline
from forecasting.arrays import Floats, Ints
from forecasting.frequency import Frequency
from forecasting.week_calendar import WEEK_MONTHS, WeekCalendar, calendar_of, first_days, months_of

ENDING = frozenset(
    ["end", "ends", "ended", "ending", "to", "until", "thru", "through", "ende", "bis", "fin"]
)
STARTING = frozenset(
    ["start", "starts", "starting", "begin", "beginning", "commencing", "from", "von", "ab"]
)
FRIDAY, SATURDAY = 4, 5
CLEARLY = 0.8  # Of the other reading's roughness.


def weeks_in(moments: Ints, clues: Clues, options: ReadOptions, notes: Notes) -> Timeline | None:
    """None unless the dates keep to such a calendar."""
    days = _on_one_weekday(np.unique(moments) // DAY)
    if days is None or not (frequencies := _possible(days, options)):
        return None
    is_stated = options.frequency in frequencies or options.period_dates
    if not is_stated and _are_nth_weekdays(days) and not _by_size(days, _sizes(moments, clues)):
        weekday = names.day_name[(days[0] - FIRST_MONDAY) % 7]
        notes.say(
            f"The dates are {weekday}s, each taken to stand for its calendar month. "
            "If they are 4-4-5 months, give that as the frequency."
        )
        return None
    month = options.fiscal_year_start or 0
    by_first = calendar_of(days, frequencies, month)
    by_last = calendar_of(days + 1, frequencies, month, are_ends=True)
    if not (by_first or by_last) and month:  # The 53rd week may be in another month than the last.
        by_first = calendar_of(days, frequencies)
        by_last = calendar_of(days + 1, frequencies, are_ends=True)
    if not (by_first or by_last) and options.frequency in frequencies:
        by_first = _followed(frequencies[0], days, month)
        by_last = _followed(frequencies[0], days + 1, month)
    are_last = bool(by_last) and (
        not by_first or _are_last_days(days, _sizes(moments, clues), clues, options)
    )
    if not (found := by_last if are_last else by_first):
        return None
    timeline = Timeline.of_weeks(found, month)
    notes.say(
        f"{described(timeline)} Each date is a period's {'last' if are_last else 'first'} day."
    )
    return timeline


def are_period_ends(moments: Ints, clues: Clues, options: ReadOptions) -> bool:
    """Whether the dates are the last days of months, or of periods of several weeks."""
    days = np.unique(moments) // DAY
    if len(days) < 2 or np.diff(days).min() < 11:
        return False
    if np.ptp(days % 7):
        return bool((months_of(days + 4) != months_of(days)).all())
    return _are_last_days(days, _sizes(moments, clues), clues, options)


def said_of_dates(clues: Clues, options: ReadOptions) -> str:
    """“first” or “last” if they are stated or headed to be that day of their periods."""
    says_last, says_first = (headings.hints(clues.heading, words) for words in (ENDING, STARTING))
    headed = "" if says_last == says_first else "last" if says_last else "first"
    return options.period_dates or headed


def summing_into(
    wanted: Frequency, moments: Ints, own: Timeline | None, options: ReadOptions, notes: Notes
) -> Timeline:
    """Periods begin with the file's first week, and weeks on its weekday or else on Monday."""
    weeks = own if own and own.frequency is Frequency.WEEKLY else Timeline(Frequency.WEEKLY)
    weeks = own if own and own.weeks else weeks
    day = int(weeks.days(weeks.periods_of(moments.min(keepdims=True)))[0])
    month = options.fiscal_year_start or 0
    calendar = WeekCalendar.usual(wanted, day, 0 if wanted is Frequency.FORTNIGHTLY else month)
    timeline = Timeline.of_weeks(calendar, month)
    notes.say(described(timeline))
    return timeline


def described(timeline: Timeline) -> str:
    assert timeline.weeks
    calendar, weekday = timeline.weeks, names.day_name[timeline.weekday]
    kinds = {Frequency.FORTNIGHTLY: "fortnights", Frequency.FOUR_WEEKLY: "of four weeks"}
    kind = kinds.get(timeline.frequency, f"months of {timeline.frequency} weeks")
    if not calendar.month:
        return f"The periods are {kind}, from {weekday}s."
    first = f"1 {names.month_name[calendar.month]}"
    start = {-3: f"nearest to {first}", -6: f"on or before {first}", 0: f"on or after {first}"}
    years = f"starts on the {weekday} {start.get(calendar.offset or 0) or f'near {first}'}"
    if calendar.offset is None:
        return f"The periods are {kind}, in years of 52 weeks from about {first}."
    leap = "a 53rd week joins its last period"
    return f"The periods are {kind}. It is assumed that the year {years}, and that {leap}."


def on_calendar(timeline: Timeline, moments: Ints, *, are_months: bool) -> Ints:
    """The periods that these dates stand for, as their first days, their last or their months."""
    assert timeline.weeks
    calendar, days = timeline.weeks, moments // DAY
    are_last = _are_mostly_last(calendar, days)
    if timeline.frequency in WEEK_MONTHS:
        is_on_weekday = ((days + are_last - calendar.anchor) % 7 == 0).mean() > 0.5
        on_edges = (months_of(days - 1) != months_of(days + 1)).all()
        if are_months or (on_edges and not is_on_weekday):
            return months_of(days) - calendar.month + 1
    return calendar.nearest(days + 1) - 1 if are_last else calendar.nearest(days)


def continued(known: Timeline, moments: Ints, notes: Notes) -> Timeline:
    """Until a file has shown a 53rd week, its place is a guess, which later dates put right."""
    assert known.weeks
    days = np.unique(moments // DAY)
    are_last = _are_mostly_last(known.weeks, days)
    calendar = known.weeks.through(days + are_last)
    for period, by in calendar.moved[len(known.weeks.moved) :]:
        if abs(by) > 7:
            day = int(calendar.starts(np.array([period]))[0]) - are_last
            raise ReadError(
                f"{Timeline(Frequency.DAILY).name(day)} is {abs(by)} days from the "
                f"{'end' if are_last else 'start'} of {known.name(period - are_last)}, the nearest "
                "of this dataset's periods. Correct that date."
            )
        way = "later" if by > 0 else "earlier"
        notes.warn(
            f"{known.name(period)} starts {abs(by)} days {way} than "
            "was expected, as after a year of another length. Later periods move with it."
        )
    return replace(known, weeks=calendar)


def _are_mostly_last(calendar: WeekCalendar, days: Ints) -> bool:
    """For a holiday a last day moves back, and a first day on."""
    return bool(np.isin((calendar.anchor - days) % 7, (1, 2, 3)).mean() > 0.5)


def _on_one_weekday(days: Ints) -> Ints | None:
    """With the odd date that moved for a holiday put back."""
    if len(days) > 1 and np.diff(days).min() < 11:
        return None
    off = (days - np.bincount(days % 7).argmax() + 3) % 7 - 3
    return days - off if (off == 0).mean() >= 0.8 else None


def _possible(days: Ints, options: ReadOptions) -> list[Frequency]:
    gaps = np.diff(days)
    wanted = Frequency(options.frequency) if options.frequency else None
    if wanted and wanted.weeks and (gaps >= 7 * min(wanted.weeks)).all():
        return [wanted]
    if len(days) < 3:
        return []
    if (gaps == 14).mean() > 0.5:
        return [Frequency.FORTNIGHTLY]
    if np.isin(gaps, (28, 35, 42)).mean() <= 0.5:
        return []
    return [Frequency.FOUR_WEEKLY, *(WEEK_MONTHS if len(days) > 3 else ())]


def _are_nth_weekdays(days: Ints) -> bool:
    """As each month's first Monday or last Friday, which may date the calendar's own months."""
    months = months_of(days)
    since, until = days - first_days(months), first_days(months + 1) - 1 - days
    return not (np.ptp(since // 7) and np.ptp(until // 7)) and bool((np.diff(days) != 28).any())


def _followed(frequency: Frequency, days: Ints, month: int) -> WeekCalendar:
    """For dates that keep to no rule, though their frequency is stated."""
    opening = calendar_of(days[:1], [frequency], month)
    return (opening or WeekCalendar.usual(frequency, int(days[0]), month)).through(days)


def _sizes(moments: Ints, clues: Clues) -> Floats:
    return clues.sizes[np.unique(moments, return_index=True)[1]]


def _are_last_days(days: Ints, sizes: Floats, clues: Clues, options: ReadOptions) -> bool:
    """As stated or headed, else by which periods are the large ones, else by the weekday."""
    said, gaps = said_of_dates(clues, options), np.diff(days)
    if said or not (gaps % gaps.min(initial=10**6)).any():
        return said == "last"
    if shown := _by_size(days, sizes):
        return shown == "last"
    return bool((days[0] - FIRST_MONDAY) % 7 in (FRIDAY, SATURDAY))


def _by_size(days: Ints, sizes: Floats) -> str:
    """“first” or “last” if, with the dates taken so, the five-week periods are the large ones."""
    gaps = np.diff(days)
    if (gaps == 35).sum() < 2:
        return ""
    is_whole = np.maximum(gaps[:-1], gaps[1:]) <= 42
    readings = {
        "": sizes[1:] / gaps[gaps <= 42].mean(),
        "first": sizes[:-1] / gaps,
        "last": sizes[1:] / gaps,
    }
    roughness = {name: np.nansum(np.abs(np.diff(one))[is_whole]) for name, one in readings.items()}
    best, second, _ = sorted(roughness, key=roughness.__getitem__)
    is_clear = roughness[best] < CLEARLY * roughness[second]
    return best if is_clear else ""
