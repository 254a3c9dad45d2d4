"""Named collections of competition series to validate a rule set on."""

from dataclasses import dataclass

from forecasting.competitions import Contest, competition
from forecasting.frequency import Frequency

_ALL = tuple(range(10))


@dataclass(frozen=True)
class Collection:
    title: str
    source: str
    frequency: Frequency
    last_digits: tuple[int, ...] = _ALL  # Adya & Lusk split M1 by the last digit of the position.

    def series(self) -> list[Contest]:
        contests = competition(self.source, self.frequency)
        return [contest for contest in contests if contest.position % 10 in self.last_digits]


COLLECTIONS = {
    "development": Collection("M1 development", "M1", Frequency.YEARLY, (2, 3, 5, 6)),
    "holdback": Collection("M1 holdback", "M1", Frequency.YEARLY, (4, 7, 8)),
} | {
    f"{source.lower()}-{frequency}": Collection(f"{source} {frequency}", source, frequency)
    for source in ("M1", "M3", "Tourism")
    for frequency in (Frequency.YEARLY, Frequency.QUARTERLY, Frequency.MONTHLY)
}
