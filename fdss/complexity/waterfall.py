"""A score as a waterfall: each rule that fired moves it on from where the last one left it."""

from dataclasses import dataclass
from itertools import accumulate

from scoring.rules import Score


@dataclass(frozen=True)
class Bar:
    reason: str
    points: int
    left: float  # In percent of the width.
    width: float
    number: int | None = None


@dataclass(frozen=True)
class Waterfall:
    bars: list[Bar]
    total: Bar
    cutoff: int
    cutoff_at: float


def waterfall_of(score: Score) -> Waterfall:
    rules = sorted(score.fired, key=lambda rule: rule.points)
    ends = [0, *accumulate(rule.points for rule in rules)]
    low, high = min(*ends, score.cutoff) - 2, max(*ends, score.cutoff) + 2

    def at(points: float) -> float:
        return round(100 * (points - low) / (high - low), 1)

    def bar(reason: str, start: int, end: int, number: int | None = None) -> Bar:
        return Bar(
            reason, end - start, at(min(start, end)), round(abs(at(end) - at(start)), 1), number
        )

    bars = [bar(rule.reason, ends[i], ends[i + 1], rule.number) for i, rule in enumerate(rules)]
    return Waterfall(bars, bar("Score", 0, score.points), score.cutoff, at(score.cutoff))
