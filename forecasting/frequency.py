"""How often a series is observed, and what follows from that."""

from enum import StrEnum
from typing import NamedTuple


class Frequency(StrEnum):
    YEARLY = "yearly"
    HALF_YEARLY = "half-yearly"
    QUARTERLY = "quarterly"
    MONTHLY = "monthly"
    MONTHS_445 = "4-4-5"
    MONTHS_454 = "4-5-4"
    MONTHS_544 = "5-4-4"
    FOUR_WEEKLY = "four-weekly"
    FORTNIGHTLY = "fortnightly"
    WEEKLY = "weekly"
    DAILY = "daily"
    HOURLY = "hourly"

    @property
    def season_length(self) -> int:
        """Periods in the shortest season; 1 where there is none."""
        return _FACTS[self].season_length

    @property
    def long_season_length(self) -> float:
        """Periods in a season too long for an index a period: a year of days, a week of hours."""
        return _FACTS[self].long_season_length

    @property
    def year(self) -> int:
        """Whole periods in a year."""
        return _FACTS[self].year

    @property
    def is_short(self) -> bool:
        """Weeks, days and hours."""
        return self in _SHORT

    @property
    def usual_horizon(self) -> int:
        """The horizon that the M competitions use at this frequency, or one as long."""
        return _FACTS[self].usual_horizon

    @property
    def unit(self) -> str:
        """What one period is called in a sentence."""
        return _FACTS[self].unit

    @property
    def weeks(self) -> tuple[int, ...]:
        """Where periods are made of several weeks: how many each has, in a year of 52."""
        return _FACTS[self].weeks

    @property
    def basic(self) -> "Frequency":
        """The one whose settings it takes: itself, or the nearest that has any."""
        if self is Frequency.HALF_YEARLY:
            return Frequency.QUARTERLY
        return Frequency.MONTHLY if self.weeks else self


class _Facts(NamedTuple):
    unit: str
    year: int
    season_length: int
    usual_horizon: int
    long_season_length: float = 0
    weeks: tuple[int, ...] = ()


_FACTS = {
    Frequency.YEARLY: _Facts("year", 1, 1, 6),
    Frequency.HALF_YEARLY: _Facts("half-year", 2, 2, 4),
    Frequency.QUARTERLY: _Facts("quarter", 4, 4, 8),
    Frequency.MONTHLY: _Facts("month", 12, 12, 18),
    Frequency.MONTHS_445: _Facts("month", 12, 12, 18, weeks=(4, 4, 5) * 4),
    Frequency.MONTHS_454: _Facts("month", 12, 12, 18, weeks=(4, 5, 4) * 4),
    Frequency.MONTHS_544: _Facts("month", 12, 12, 18, weeks=(5, 4, 4) * 4),
    Frequency.FOUR_WEEKLY: _Facts("period", 13, 13, 13, weeks=(4,) * 13),
    Frequency.FORTNIGHTLY: _Facts("fortnight", 26, 26, 13, weeks=(2,) * 26),
    Frequency.WEEKLY: _Facts("week", 52, 52, 13, 365.25 / 7),
    Frequency.DAILY: _Facts("day", 365, 7, 14, 365.25),
    Frequency.HOURLY: _Facts("hour", 365 * 24, 24, 48, 168),
}
_SHORT = frozenset({Frequency.WEEKLY, Frequency.DAILY, Frequency.HOURLY})
BASIC = tuple(one for one in Frequency if one.basic is one)


def periods_by_frequency(*counts: int) -> dict[Frequency, int]:
    """From a count for each of `BASIC`. The others get as many as last the same time."""
    given = dict(zip(BASIC, counts, strict=True))
    return {one: round(given[one.basic] * one.year / one.basic.year + 0.01) for one in Frequency}
