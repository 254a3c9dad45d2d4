"""What a period's number means. Consecutive periods differ by one, in every file alike."""

from dataclasses import asdict, dataclass, replace
from datetime import date
from enum import StrEnum
from typing import Any, Self

import numpy as np

from forecasting.arrays import Ints
from forecasting.frequency import Frequency
from forecasting.week_calendar import WEEK_MONTHS, WeekCalendar, first_days, months_of

DAY = 86_400
EPOCH = date(1970, 1, 1).toordinal()
FIRST_MONDAY = 4  # Days after 1 January 1970.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MONTHS_IN = {
    Frequency.YEARLY: 12,
    Frequency.HALF_YEARLY: 6,
    Frequency.QUARTERLY: 3,
    Frequency.MONTHLY: 1,
}


class Kind(StrEnum):
    DATES = "dates"
    WEEKDAYS = "weekdays"  # Monday to Friday: Monday follows Friday.
    COUNTER = "counter"
    YEAR_NUMBER = "year-number"  # 1-01 is the first month of the first year.


@dataclass(frozen=True)
class Timeline:
    frequency: Frequency
    kind: Kind = Kind.DATES
    weekday: int = 0  # On which a week starts; Monday is 0.
    year_start: int = 1  # The fiscal year's first month.
    weeks: WeekCalendar | None = None  # Where dated periods are made of several weeks.
    # Where counters stand for periods such as 2024-P13: how many lie between year 0 and counter 0.
    counted_from: int | None = None

    @classmethod
    def of_weeks(cls, calendar: WeekCalendar, year_start: int = 0) -> Self:
        weekday, month = (calendar.anchor - FIRST_MONDAY) % 7, year_start or calendar.month or 1
        return cls(calendar.frequency, Kind.DATES, weekday, month, calendar)

    @property
    def dated(self) -> bool:
        return self.kind in (Kind.DATES, Kind.WEEKDAYS)

    @property
    def has_years(self) -> bool:
        return self.kind is not Kind.COUNTER or self.counted_from is not None

    @property
    def year_starts(self) -> list[int]:
        """The months in which its year could start with no period cut in two."""
        stride = MONTHS_IN.get(self.frequency, 1) if self.dated else 12
        if self.weeks and self.weeks.month and self.frequency not in WEEK_MONTHS:
            stride = 12
        return [month for month in range(1, 13) if (month - self.year_start) % stride == 0]

    def has_periods_of(self, other: "Timeline") -> bool:
        """Whether the two differ at most in where the year starts."""
        aligned = replace(other, year_start=self.year_start)
        return self.year_start in other.year_starts and self == aligned

    @property
    def year_back(self) -> int:
        """How far back a period's like in the last year is. A day's has the same weekday."""
        if self.kind is Kind.WEEKDAYS:
            return 52 * 5
        days = {Frequency.DAILY: 52 * 7, Frequency.HOURLY: 52 * 7 * 24}
        return days.get(self.frequency, self.frequency.year)

    def periods_of(self, moments: Ints) -> Ints:
        """The period that holds each moment, given in seconds from 1970 on the local clock."""
        days = moments // DAY
        if self.weeks:
            return self.weeks.periods_of(days)
        if months := MONTHS_IN.get(self.frequency):
            return (months_of(days) - (self.year_start - 1) % months) // months
        if self.frequency is Frequency.WEEKLY:
            return (days - FIRST_MONDAY - self.weekday) // 7
        if self.kind is Kind.WEEKDAYS:
            weeks, weekday = np.divmod(days - FIRST_MONDAY, 7)
            periods: Ints = weeks * 5 + np.minimum(weekday, 4)
            return periods
        return days if self.frequency is Frequency.DAILY else moments // 3600

    def period_of(self, day: date) -> int:
        return int(self.periods_of(np.array([(day.toordinal() - EPOCH) * DAY]))[0])

    def starts(self, periods: Ints) -> Ints:
        """The moment at which each period starts."""
        if self.weeks:
            return self.weeks.starts(periods) * DAY
        if months := MONTHS_IN.get(self.frequency):
            return first_days(periods * months + (self.year_start - 1) % months) * DAY
        if self.frequency is Frequency.WEEKLY:
            return (periods * 7 + FIRST_MONDAY + self.weekday) * DAY
        if self.kind is Kind.WEEKDAYS:
            return (periods // 5 * 7 + periods % 5 + FIRST_MONDAY) * DAY
        return periods * (DAY if self.frequency is Frequency.DAILY else 3600)

    def days(self, periods: Ints) -> Ints:
        """The day on which each period starts, counted from 1970."""
        return self.starts(periods) // DAY

    def middles(self, periods: Ints) -> Ints:
        """The moment by which each period counts in a longer one: a week where most days are."""
        if self.weeks and self.weeks.month:
            years, within = np.divmod(periods, self.frequency.year)
            months = np.minimum(within * 12 // (self.frequency.year // 12 * 12), 11)
            return (first_days(years * 12 + self.weeks.month - 1 + months) + 14) * DAY
        weeks = self.frequency.weeks[0] if self.weeks else self.frequency is Frequency.WEEKLY
        return self.starts(periods) + weeks * 7 // 2 * DAY

    def isos(self, start: int, count: int) -> list[str]:
        periods = np.arange(start, start + count)
        if self.kind is Kind.COUNTER:
            return list(map(str, periods))
        if self.kind is Kind.YEAR_NUMBER:
            return [f"{period // 12}-{period % 12 + 1:02}" for period in periods]
        unit = "M8[s]" if self.frequency is Frequency.HOURLY else "M8[D]"
        return [
            str(one).replace("T", " ") for one in self.starts(periods).astype("M8[s]").astype(unit)
        ]

    def iso(self, period: int) -> str:
        return self.isos(period, 1)[0]

    def name(self, period: int) -> str:
        """For people: Jan 2024, 2024 Q1, 5 Jan 2024, FY2023/24 Q4."""
        if self.counted_from is not None:
            year, within = divmod(self.counted_from + period, self.frequency.year)
            return f"{year} P{within + 1:02}"
        if not self.dated:
            return self.iso(period)
        if self.weeks and self.frequency in WEEK_MONTHS:
            return Timeline(Frequency.MONTHLY).name(period + self.weeks.month - 1)
        if self.weeks and self.weeks.month and self.frequency is Frequency.FOUR_WEEKLY:
            return f"{self.year_name(1970 + period // 13)} P{period % 13 + 1:02}"
        day, _, time = self.iso(period).partition(" ")
        year, month, day_of_month = map(int, day.rsplit("-", 2))
        opened, months = divmod(12 * year + month - self.year_start, 12)
        match self.frequency:
            case Frequency.YEARLY:
                return self.year_name(opened)
            case Frequency.HALF_YEARLY:
                return f"{self.year_name(opened)} H{months // 6 + 1}"
            case Frequency.QUARTERLY:
                return f"{self.year_name(opened)} Q{months // 3 + 1}"
            case Frequency.MONTHLY:
                return f"{MONTHS[month - 1]} {year}"
            case _:
                return f"{day_of_month} {MONTHS[month - 1]} {year} {time[:5]}".strip()

    def year_name(self, opened: int) -> str:
        """With both years, since firms differ on which of them names a fiscal year."""
        return str(opened) if self.year_start == 1 else f"FY{opened}/{(opened + 1) % 100:02}"

    def to_json(self) -> dict[str, Any]:
        return {name: part for name, part in asdict(self).items() if part is not None}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        parts = stored | {"frequency": Frequency(stored["frequency"]), "kind": Kind(stored["kind"])}
        if weeks := stored.get("weeks"):
            moved = tuple(map(tuple, weeks["moved"]))
            parts["weeks"] = WeekCalendar(
                **weeks | {"frequency": parts["frequency"], "moved": moved}
            )
        return cls(**parts)
