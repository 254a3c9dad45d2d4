"""The verdicts on one series."""

from dataclasses import dataclass
from typing import Any, Self

from forecasting.frequency import Frequency
from forecasting.knowledge import CausalForces, Direction, Form


@dataclass(frozen=True)
class Features:
    causal_forces: CausalForces
    cycles: bool
    functional_form: Form
    basic_trend: Direction
    recent_trend: Direction
    significant_trend: bool
    changing_basic_trend: bool
    unstable_recent_trend: bool
    suspicious_pattern: bool
    level_discontinuity: bool
    recent_run_long: bool
    near_previous_extreme: bool
    trend_fit: float
    observations: int

    # Not among the fourteen, but the rules need them.
    frequency: Frequency
    force_direction: Direction | None = None
    intermittent: bool = False
    unusual_last: bool = False
    quiet: bool = False
    usual_error: float | None = None  # As a share of the level.
    error_rank: float | None = None  # The share of its dataset's series with a smaller one.

    @property
    def trends_conflict(self) -> bool:
        """The two trends differ, or they agree and the causal forces point the other way."""
        against_forces = self.force_direction not in (None, self.basic_trend)
        return self.basic_trend is not self.recent_trend or against_forces

    @property
    def signs_of_trouble(self) -> frozenset[str]:
        """What a person should look at again when it appears. The rest flickers month by month."""
        signs = {name for name in _SIGNS if getattr(self, name)}
        return frozenset(
            signs | ({f"trend {self.basic_trend}"} if self.significant_trend else set())
        )

    def to_json(self) -> dict[str, Any]:
        return dict(vars(self))

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        named = {name: kind(stored[name]) for name, kind in _NAMED.items() if stored[name]}
        return cls(**stored | named)


_SIGNS = (
    "changing_basic_trend",
    "unstable_recent_trend",
    "suspicious_pattern",
    "level_discontinuity",
    "intermittent",
)
_NAMED = {
    "causal_forces": CausalForces,
    "functional_form": Form,
    "basic_trend": Direction,
    "recent_trend": Direction,
    "force_direction": Direction,
    "frequency": Frequency,
}
