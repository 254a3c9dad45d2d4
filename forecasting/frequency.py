"""How often a series is observed, and what follows from that."""

from enum import StrEnum


class Frequency(StrEnum):
    YEARLY = "yearly"
    QUARTERLY = "quarterly"
    MONTHLY = "monthly"
    WEEKLY = "weekly"
    DAILY = "daily"
    HOURLY = "hourly"

    @property
    def season_length(self) -> int:
        """Periods in the shortest season; 1 where there is none."""
        return _SEASON_LENGTHS[self]

    @property
    def long_season_length(self) -> float:
        """Periods in a season too long for an index a period: a year of days, a week of hours."""
        return _LONG_SEASON_LENGTHS[self]

    @property
    def year(self) -> int:
        """Whole periods in a year."""
        return _YEARS[self]

    @property
    def is_short(self) -> bool:
        """Weeks, days and hours."""
        return self in _SHORT

    @property
    def usual_horizon(self) -> int:
        """The horizon that the M competitions use at this frequency."""
        return _USUAL_HORIZONS[self]

    @property
    def unit(self) -> str:
        """What one period is called in a sentence."""
        return _UNITS[self]


_YEARS = dict(zip(Frequency, (1, 4, 12, 52, 365, 365 * 24), strict=True))
_SHORT = frozenset({Frequency.WEEKLY, Frequency.DAILY, Frequency.HOURLY})
_SEASON_LENGTHS = dict(zip(Frequency, (1, 4, 12, 52, 7, 24), strict=True))
_LONG_SEASON_LENGTHS = dict(zip(Frequency, (0, 0, 0, 365.25 / 7, 365.25, 168), strict=True))
_USUAL_HORIZONS = dict(zip(Frequency, (6, 8, 18, 13, 14, 48), strict=True))
_UNITS = dict(zip(Frequency, ("year", "quarter", "month", "week", "day", "hour"), strict=True))
