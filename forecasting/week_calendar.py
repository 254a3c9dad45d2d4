"""Fortnights, four-week periods and 4-4-5 months, in days from 1970."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from forecasting.arrays import Ints
from forecasting.frequency import Frequency

YEAR_DAYS = 52 * 7
SUNDAY = 3  # Days after 1 January 1970.
# A year starts on its weekday nearest to the 1st, the last one up to it, or the first one from it.
USUAL_OFFSETS = (-3, -6, 0)
OFFSETS = (*USUAL_OFFSETS, *sorted(set(range(-18, 13)) - set(USUAL_OFFSETS), key=abs))
YEAR_STARTS = (1, 4, 7, 10, 2, 9, 3, 6, 5, 8, 11, 12)  # Months, the commonest first.
WEEK_MONTHS = (Frequency.MONTHS_445, Frequency.MONTHS_454, Frequency.MONTHS_544)


@dataclass(frozen=True)
class WeekCalendar:
    """Where it has years, a period's number divided by those in a year is its year from 1970."""

    frequency: Frequency
    anchor: int  # A day on which a year starts or, with an offset, any day of that weekday.
    month: int = 0  # Near whose start the years start. With 0 the periods just follow each other.
    # The earliest start, in days from the month's 1st. Keeping to it takes a 53rd week now and
    # then, which joins the last period. With None, every year has 52.
    offset: int | None = None
    # Where the real dates left the rule: a period, and by how many days from it on.
    moved: tuple[tuple[int, int], ...] = field(default=(), compare=False)

    @classmethod
    def usual(cls, frequency: Frequency, day: int, month: int = 0) -> Self:
        """With periods that start on this day's weekday and, if they have no years, on this day."""
        if month or frequency in WEEK_MONTHS:
            return cls(frequency, day % 7, month or 1, USUAL_OFFSETS[0])
        return cls(frequency, day % (7 * frequency.weeks[0]))

    def year_starts(self, years: Ints) -> Ints:
        if self.offset is None:
            own = round((self.anchor - 30.4 * (self.month - 1)) / 365.25) if self.month else 0
            return self.anchor + (years - own) * YEAR_DAYS
        earliest = first_days(years * 12 + self.month - 1) + self.offset
        return earliest + (self.anchor - earliest) % 7

    def starts(self, periods: Ints) -> Ints:
        years, within = np.divmod(periods, self.frequency.year)
        days: Ints = self.year_starts(years) + 7 * np.cumsum((0, *self.frequency.weeks))[within]
        for period, by in self.moved:
            days = days + by * (periods >= period)
        return days

    def periods_of(self, days: Ints) -> Ints:
        """The period that holds each day."""
        if not days.size:
            return days
        length = (YEAR_DAYS if self.offset is None else 365.2425) / self.frequency.year
        first = self.starts(np.zeros(1, np.int64))[0]
        low, high = (int((day - first) // length) for day in (days.min(), days.max()))
        near = np.arange(low - 30, high + 30)
        return near[self.starts(near).searchsorted(days, side="right") - 1]

    def nearest(self, days: Ints) -> Ints:
        """The period whose start is nearest to each day."""
        periods = self.periods_of(days)
        return periods + (self.starts(periods + 1) - days < days - self.starts(periods))

    def through(self, days: Ints) -> Self:
        """Moved by whole weeks so that periods start on these sorted days, as the owner's do."""
        calendar = self
        for day in days[(days - self.anchor) % 7 == 0][:, None]:
            period = calendar.nearest(day)
            if by := int((day - calendar.starts(period))[0]):
                calendar = replace(calendar, moved=(*calendar.moved, (int(period[0]), by)))
        return calendar


def first_days(months: Ints) -> Ints:
    """Of months counted from January 1970."""
    return months.astype("M8[M]").astype("M8[D]").astype(np.int64)


def months_of(days: Ints) -> Ints:
    return days.astype("M8[D]").astype("M8[M]").astype(np.int64)


def calendar_of(
    days: Ints, frequencies: Sequence[Frequency], month: int = 0, *, are_ends: bool = False
) -> WeekCalendar | None:
    """The likeliest in which periods start on all these sorted days. `month` starts its years.

    With `are_ends`, the data is of the periods before them.
    """
    if (np.diff(days) % 7).any():
        return None
    for calendar in _candidates(int(days[0]), frequencies, month, are_ends):
        if (calendar.starts(calendar.periods_of(days)) == days).all():
            return calendar
    return None


def _candidates(
    day: int, frequencies: Sequence[Frequency], month: int, are_ends: bool
) -> Iterator[WeekCalendar]:
    even = [one for one in frequencies if one not in WEEK_MONTHS]
    if month and Frequency.FOUR_WEEKLY in even:
        yield from (WeekCalendar(Frequency.FOUR_WEEKLY, day % 7, month, by) for by in USUAL_OFFSETS)
    yield from (WeekCalendar.usual(one, day) for one in even)
    # 4-4-5 from January has the dates of 4-5-4 from February. A file tends to begin with a year.
    opening = int(months_of(np.array([day + 14]))[0]) % 12 + 1
    first = (opening - 1 - are_ends) % 12 + 1
    is_retail = first == 2 and day % 7 == SUNDAY and Frequency.MONTHS_454 in frequencies
    likeliest = [first] * (is_retail or first % 3 == 1)
    months = [month] if month else list(dict.fromkeys([*likeliest, *YEAR_STARTS]))
    for group in ([one for one in frequencies if one in WEEK_MONTHS], even):
        for start in months:
            for frequency in group:
                yield from (WeekCalendar(frequency, day % 7, start, by) for by in OFFSETS)
                before = sum(frequency.weeks[: (opening - start) % 12])
                if frequency in WEEK_MONTHS:
                    yield WeekCalendar(frequency, day - 7 * before, start)
