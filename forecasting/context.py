"""What a series' values do not tell: its dates, its neighbours, and which forecast is wanted."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING

from forecasting.arrays import Floats, Ints
from forecasting.effects.known import NOTHING_KNOWN, Known

if TYPE_CHECKING:
    from forecasting.effects.learning import Learned

MAX_HORIZON = 1_000


class Estimate(StrEnum):
    MEAN = "mean"  # The expected demand, so that sums are right.
    MEDIAN = "median"  # As likely too high as too low, which absolute errors reward.
    SMOOTHED = "smoothed"  # Moved toward neither. Only for datasets that were stored with it.


ESTIMATES = (Estimate.MEAN, Estimate.MEDIAN)  # Those that can be asked for.


@dataclass(frozen=True)
class Loan:
    """The season that a group of series share."""

    lenders: str  # In words: "the 7 series whose industry is “Cafes”".
    profile: Floats  # In logs, for each slot of the cycle.
    doubt: float  # How far another member's season is expected to lie from it, squared.


@dataclass(frozen=True)
class Context:
    start: int = 0  # The number of the first value's period, on a calendar that the series share.
    days_of: Callable[[Ints], Ints] | None = None  # Periods as days from 1970, if they are dated.
    # Given a cycle's length and the last period that may be seen.
    lend: Callable[[float, int], Sequence[Loan]] | None = None
    is_percentage: bool = False
    estimate: Estimate = Estimate.MEAN
    known: Known = NOTHING_KNOWN
    # Given the last period that may be seen. Without it, a series learns its effects alone.
    learned: "Callable[[int], Learned | None] | None" = None


ALONE = Context()
