"""Factors that are divided out of the history and multiplied back into the forecast."""

from dataclasses import dataclass

import numpy as np

from forecasting.arrays import Floats, Ints
from forecasting.context import MAX_HORIZON

CLOSED = 0.1  # A period with a smaller factor says nothing about the level.


@dataclass(frozen=True)
class Pattern:
    factors: Floats  # One for each period of the history, and for MAX_HORIZON after it.
    sentences: tuple[str, ...]
    is_season: bool = True

    def removed_from(self, y: Floats) -> Floats:
        factors = self.factors[: len(y)]
        return np.where(factors < CLOSED, np.nan, y / np.maximum(factors, CLOSED))

    def after(self, periods: int) -> "Pattern":
        return Pattern(self.factors[periods:], self.sentences, self.is_season)


def joined(one: Pattern | None, other: Pattern | None) -> Pattern | None:
    if one and other:
        is_season = one.is_season or other.is_season
        return Pattern(one.factors * other.factors, one.sentences + other.sentences, is_season)
    return one or other


def periods_covered(start: int, count: int) -> Ints:
    """The numbers of the periods that a pattern has factors for."""
    return np.arange(start, start + count + MAX_HORIZON)


def slots_of(periods: Ints, length: float, slots: int) -> Ints:
    """Numbers that run on through the cycles, `slots` to each, where a cycle is no whole number."""
    return periods if slots == length else np.floor(periods * (slots / length)).astype(np.int64)
