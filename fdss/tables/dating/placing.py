"""From moments to the periods of a timeline: their own, the dataset's, or one that is asked for."""

from calendar import month_name
from dataclasses import dataclass, replace

import numpy as np

from fdss.tables.dating.clues import Clues
from fdss.tables.dating.month_edges import are_half_months, covered_by_halves, half_months_question
from fdss.tables.dating.several_weeks import continued, on_calendar, summing_into, weeks_in
from fdss.tables.errors import AmbiguityError, Choice, ReadError
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Notes
from fdss.tables.timeline import DAY, MONTHS_IN, Kind, Timeline
from forecasting.arrays import Bools, Ints
from forecasting.frequency import Frequency
from forecasting.week_calendar import WEEK_MONTHS, YEAR_STARTS

_DAYS, _MONTHS = Timeline(Frequency.DAILY), Timeline(Frequency.MONTHLY)


@dataclass(frozen=True)
class Periods:
    timeline: Timeline
    numbers: Ints  # One for each of the table's period texts.
    moments: Ints | None = None  # Where they are being summed into longer periods: as written.
    own: Timeline | None = None  # …and the timeline that they have themselves, if any.
    planned: Bools | None = None  # Those after the last value, which have no say in the timeline.
    in_parts: tuple[int, ...] = ()  # Periods that the file gives under two labels, to be added up.
    cuts: tuple[tuple[int, int], ...] = ()  # The first and last moment of each part of a week.
    covered: tuple[int, int] | None = None  # Where the file reaches beyond its first and last date.


def place(
    moments: Ints, named: Timeline | None, clues: Clues, options: ReadOptions, notes: Notes
) -> Periods:
    """`named` is the timeline that the spelling names, as 2024-Q1 does. Dates name none."""
    periods = _place(moments, named, clues, options, notes)
    timeline, known = periods.timeline, options.continues
    if known and known.has_periods_of(timeline):
        timeline = replace(timeline, year_start=known.year_start)
    elif options.fiscal_year_start in timeline.year_starts:
        timeline = replace(timeline, year_start=options.fiscal_year_start or 1)
    return replace(periods, timeline=timeline)


def numbers_on(timeline: Timeline, moments: Ints, named: Timeline | None) -> Ints:
    """For moments that each stand for a whole period. One that moved a little is still found."""
    if timeline.weeks:
        return on_calendar(timeline, moments, are_months=named == _MONTHS)
    # A week's date that moved for a holiday belongs to the nearest start.
    return timeline.periods_of(moments + 3 * DAY * (timeline.frequency is Frequency.WEEKLY))


def _place(
    moments: Ints, named: Timeline | None, clues: Clues, options: ReadOptions, notes: Notes
) -> Periods:
    wanted = Frequency(options.frequency) if options.frequency else None
    known, unit = options.continues, named.frequency if named else None
    own = _own(moments, named, clues, options, notes)
    if known and wanted in (None, known.frequency) and _can_hold(known, unit):
        if options.precedent.order_lines:
            # However few the lines, they are summed into the dataset's own periods.
            return _summed(known, moments, named, own if own and own.weeks else named)
        if _can_continue(known, moments, own, named):
            own = continued(known, moments, notes) if known.weeks and not named else known
    are_halves = own == _DAYS and are_half_months(moments)
    if are_halves and not (wanted or known or options.precedent.plain_periods):
        raise half_months_question()
    if own and own.frequency in WEEK_MONTHS and wanted is Frequency.MONTHLY:
        wanted = None
    if own and wanted in (None, own.frequency):
        if own.kind is Kind.WEEKDAYS:
            notes.say("There are no weekends, so Monday follows Friday and a week has five days.")
        return Periods(own, numbers_on(own, moments, named))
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
    if unit and wanted.year > unit.year:
        raise ReadError(
            f"The file has a value a {unit.unit}, which cannot be split into {wanted.unit}s."
        )
    if known and known.frequency is wanted and (known.weeks or wanted in MONTHS_IN):
        timeline = known
    elif wanted.weeks:
        timeline = summing_into(wanted, moments, own, options, notes)
    else:
        timeline = Timeline(wanted, year_start=options.fiscal_year_start or 1)
    if own and wanted.year >= own.frequency.year:
        is_month = own.frequency is Frequency.MONTHLY and timeline.weeks
        numbers = numbers_on(timeline, moments, _MONTHS) if is_month else None
        return Periods(timeline, timeline.periods_of(moments) if numbers is None else numbers)
    summed = _summed(timeline, moments, named, own)
    return replace(summed, covered=covered_by_halves(moments)) if are_halves else summed


def _summed(
    timeline: Timeline, moments: Ints, named: Timeline | None, own: Timeline | None
) -> Periods:
    if own and own.frequency in WEEK_MONTHS and not timeline.weeks:
        # By its first day, a fiscal January could count in December.
        moments, own = own.middles(numbers_on(own, moments, named)), _MONTHS
    elif timeline.weeks and named == _MONTHS:
        moments, own = timeline.starts(numbers_on(timeline, moments, named)), timeline
    elif timeline.weeks and own and own.frequency is Frequency.WEEKLY:
        moments = own.middles(numbers_on(own, moments, named))
    return Periods(timeline, timeline.periods_of(moments), moments, own)


def _own(
    moments: Ints, named: Timeline | None, clues: Clues, options: ReadOptions, notes: Notes
) -> Timeline | None:
    if named and named.frequency is not Frequency.MONTHLY:
        return named
    known, distinct = options.continues, np.unique(moments)
    # What a dataset holds as weeks or quarters with gaps, or is asked to, stays that.
    held = {options.frequency, known and known.frequency}
    is_plain = options.precedent.plain_periods
    if not (named or is_plain or known or held & {Frequency.WEEKLY, Frequency.DAILY}) and (
        found := weeks_in(moments, clues, options, notes)
    ):
        return found
    own = own_timeline(distinct)
    if own is None or own.frequency not in MONTHS_IN:
        return own
    months = _MONTHS.periods_of(distinct)
    stride = int(np.gcd.reduce(np.diff(months)))
    are_halves = len(months) > 2 and stride == 6
    if are_halves and not (is_plain or held & {Frequency.QUARTERLY, Frequency.MONTHLY}):
        own = Timeline(Frequency.HALF_YEARLY, year_start=_opening(distinct, 6))
    elif own.frequency is Frequency.QUARTERLY and not (named or is_plain or known):
        own = _quarters(distinct, options, notes)
    elif own.frequency is Frequency.MONTHLY and len(months) > 3 and stride > 1 and not any(held):
        notes.warn(
            f"The periods are {stride} months apart, and no period has that length. Each value is "
            "put in the month of its date, and the months between are left empty."
        )
    return replace(own, year_start=options.fiscal_year_start or own.year_start)


def _quarters(moments: Ints, options: ReadOptions, notes: Notes) -> Timeline:
    """First or last days of months show where quarters start. Other days fall in the calendar's."""
    is_stated = options.fiscal_year_start or options.frequency == Frequency.MONTHLY
    if is_stated or len(moments) < 3 or not _are_on_months_edges(moments):
        return Timeline(Frequency.QUARTERLY)
    if (start := _opening(moments, 3)) > 1:
        notes.warn(
            f"The quarters are not the calendar's. It is assumed that the year starts in "
            f"{month_name[start]}. If not, give the month in which it starts."
        )
    return Timeline(Frequency.QUARTERLY, year_start=start)


def _are_on_months_edges(moments: Ints) -> bool:
    return bool((_MONTHS.periods_of(moments - DAY) != _MONTHS.periods_of(moments + DAY)).all())


def _opening(moments: Ints, months: int) -> int:
    """The likeliest first month of a year whose parts have these dates, at their starts or ends."""
    month = int(_MONTHS.periods_of(moments[:1])[0]) % 12 + 1
    is_end = month % 3 == 0 or _MONTHS.periods_of(moments[:1] + 10 * DAY)[0] % 12 + 1 != month
    return next(one for one in YEAR_STARTS if (one - month - is_end) % months == 0)


def _can_hold(known: Timeline, unit: Frequency | None) -> bool:
    return known.dated and not (unit and known.frequency.year > unit.year)


def _can_continue(
    known: Timeline, moments: Ints, own: Timeline | None, named: Timeline | None
) -> bool:
    moments = np.unique(moments)
    if known.weeks:
        numbers = numbers_on(known, moments, named)
        is_aligned = known.frequency in WEEK_MONTHS or _are_on_edges(known, moments, numbers)
        return is_aligned and len(np.unique(numbers)) == len(moments)
    is_in_doubt = own is None or own.frequency is known.frequency or len(moments) < 3
    return is_in_doubt and len(np.unique(known.periods_of(moments))) == len(moments)


def _are_on_edges(known: Timeline, moments: Ints, numbers: Ints) -> bool:
    """Within days of their periods' first or last. Four weeks may be out by a 53rd week."""
    edges = known.starts(numbers), known.starts(numbers + 1) - DAY
    apart = np.minimum(*(np.abs(moments - edge) for edge in edges)) // DAY
    return bool(apart.max() <= (3 if known.frequency is Frequency.FORTNIGHTLY else 7))


def own_timeline(moments: Ints) -> Timeline | None:
    """The timeline on which these sorted moments are different periods; None if there is none."""
    days = moments // DAY
    if len(np.unique(days)) < len(days):
        return Timeline(Frequency.HOURLY) if not np.ptp(moments % 3600) else None
    months, gaps = _MONTHS.periods_of(moments), np.diff(days)
    on_an_edge = _are_on_months_edges(moments)
    same_day = not np.ptp(moments - _MONTHS.starts(months))
    if (on_an_edge and list(gaps) != [1]) or (gaps.size and (same_day or _evenly(gaps, months))):
        stride = int(np.gcd.reduce(np.diff(months))) or 1
        if len(moments) < 3 and stride not in (3, 12):
            return _MONTHS
        by_lead = Frequency.QUARTERLY if stride % 3 == 0 else Frequency.MONTHLY
        return Timeline(Frequency.YEARLY if stride % 12 == 0 else by_lead)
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
