"""What a period's number means. Consecutive periods differ by one, in every file alike."""

from dataclasses import asdict, dataclass
from datetime import date
from enum import StrEnum
from typing import Any, Self

import numpy as np

from forecasting.arrays import Ints
from forecasting.frequency import Frequency

DAY = 86_400
EPOCH = date(1970, 1, 1).toordinal()
FIRST_MONDAY = 4  # Days after 1 January 1970.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_MONTHS_IN = {Frequency.YEARLY: 12, Frequency.QUARTERLY: 3, Frequency.MONTHLY: 1}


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

    @property
    def dated(self) -> bool:
        return self.kind in (Kind.DATES, Kind.WEEKDAYS)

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
        if months := _MONTHS_IN.get(self.frequency):
            return days.astype("M8[D]").astype("M8[M]").astype(np.int64) // months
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
        if months := _MONTHS_IN.get(self.frequency):
            return (periods * months).astype("M8[M]").astype("M8[s]").astype(np.int64)
        if self.frequency is Frequency.WEEKLY:
            return (periods * 7 + FIRST_MONDAY + self.weekday) * DAY
        if self.kind is Kind.WEEKDAYS:
            return (periods // 5 * 7 + periods % 5 + FIRST_MONDAY) * DAY
        return periods * (DAY if self.frequency is Frequency.DAILY else 3600)

    def days(self, periods: Ints) -> Ints:
        """The day on which each period starts, counted from 1970."""
        return self.starts(periods) // DAY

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
        """For people: Jan 2024, 2024 Q1, 5 Jan 2024."""
        if not self.dated:
            return self.iso(period)
        day, _, time = self.iso(period).partition(" ")
        year, month, day_of_month = map(int, day.rsplit("-", 2))
        match self.frequency:
            case Frequency.YEARLY:
                return str(year)
            case Frequency.QUARTERLY:
                return f"{year} Q{(month + 2) // 3}"
            case Frequency.MONTHLY:
                return f"{MONTHS[month - 1]} {year}"
            case _:
                return f"{day_of_month} {MONTHS[month - 1]} {year} {time[:5]}".strip()

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(Frequency(stored["frequency"]), Kind(stored["kind"]), stored["weekday"])
