"""The rules of rule-based forecasting, after Collopy & Armstrong (1992).

This is not their full list of 99. A rule has a number only where that number and its value are
published (Adya, Armstrong, Collopy & Kennedy 2000; Adya & Lusk 2016); the others are our own.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from forecasting.features.features import Features
from forecasting.knowledge import CausalForces

Condition = Callable[[Features], bool]


class Part(IntEnum):
    WALK = 0
    REGRESSION = 1
    HOLT = 2
    BROWN = 3


WALK, REGRESSION, HOLT, BROWN = Part
TITLES = ("Random walk", "Regression", "Holt's smoothing", "Brown's smoothing")
RECENT, TRENDED = (HOLT, BROWN), (REGRESSION, HOLT, BROWN)

# Starting weights, tuned on M1's and M3's yearly series.
LEVEL_WEIGHTS = (0.4, 0.0, 0.4, 0.2)
TREND_WEIGHTS = (0.0, 0.4, 0.3, 0.3)


@dataclass(frozen=True)
class When:
    words: str
    holds: Condition


@dataclass(frozen=True)
class Transfer:
    when: When
    amount: float
    donors: tuple[Part, ...]
    takers: tuple[Part, ...]
    number: int | None = None


@dataclass(frozen=True)
class Shift:
    """A change to the two factors of Brown's smoothing."""

    when: When
    alpha: float
    beta: float
    number: int | None = None


UNKNOWN = When("Causal forces are unknown", lambda f: f.causal_forces is CausalForces.UNKNOWN)
UNSTABLE = When("The recent trend is unstable", lambda f: f.unstable_recent_trend)
SUSPICIOUS = When("The recent pattern is suspicious", lambda f: f.suspicious_pattern)
CHANGING = When("The long-term trend is changing", lambda f: f.changing_basic_trend)
STEP = When("The level has a step", lambda f: f.level_discontinuity)
UNUSUAL_LAST = When("The last value is unusual", lambda f: f.unusual_last)
LONG_RUN = When("The recent run is long", lambda f: f.recent_run_long)
UNCLEAR = When("The long-term trend is not clear", lambda f: not f.significant_trend)
CONFLICT = When("The trends or the forces disagree", lambda f: f.trends_conflict)
EXTREME = When(
    "A series with cycles is near an extreme", lambda f: f.near_previous_extreme and f.cycles
)
CLEAN_STEP = When(
    "A well-fitted series has a step", lambda f: f.level_discontinuity and f.trend_fit > 0.9
)
SUPPORTED = When(
    "The forces support a well-fitted trend",
    lambda f: f.force_direction is f.recent_trend and f.trend_fit > 0.9,
)
PASSING_TURN = When(
    "The recent trend departs from a steady long-term one",
    lambda f: f.basic_trend is not f.recent_trend and not f.changing_basic_trend,
)
AGAINST_BASIC = When(
    "The forces oppose the long-term trend",
    lambda f: f.force_direction not in (None, f.basic_trend),
)

BROWN_RULES = (
    Shift(UNUSUAL_LAST, -0.2, -0.4, number=13),
    Shift(CLEAN_STEP, 0.1, -0.1, number=14),
    Shift(SUPPORTED, 0.1, 0.1, number=15),
    Shift(UNSTABLE, 0.1, -0.2, number=16),
    Shift(CHANGING, 0.0, 0.3),
)
LEVEL_RULES = (
    Transfer(STEP, 0.10, TRENDED, (WALK,)),
    Transfer(SUSPICIOUS, 0.10, TRENDED, (WALK,)),
    Transfer(UNSTABLE, 0.30, TRENDED, (WALK,)),
    Transfer(CHANGING, 0.15, TRENDED, (WALK,)),
    Transfer(EXTREME, 0.10, (WALK,), (REGRESSION, BROWN)),
)
TREND_RULES = (
    Transfer(UNKNOWN, 0.05, (REGRESSION,), (WALK,), number=40),
    Transfer(UNSTABLE, 0.20, RECENT, (WALK,), number=45),
    Transfer(CONFLICT, 0.15, TRENDED, (WALK,)),
    Transfer(PASSING_TURN, 0.20, RECENT, (REGRESSION,)),
    Transfer(AGAINST_BASIC, 0.30, (REGRESSION,), RECENT),
    Transfer(LONG_RUN, 0.10, (REGRESSION,), RECENT),
    Transfer(SUSPICIOUS, 0.10, TRENDED, (WALK,)),
    Transfer(UNCLEAR, 0.05, (REGRESSION,), (WALK,)),
    Transfer(UNUSUAL_LAST, 0.10, RECENT, (REGRESSION,)),
)
LONG_TREND_RULES = (
    Transfer(CHANGING, 0.20, (REGRESSION,), (WALK,)),
    Transfer(CHANGING, 0.05, (REGRESSION,), (BROWN,)),
)
