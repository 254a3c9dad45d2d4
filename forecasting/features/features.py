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

    @property
    def trends_conflict(self) -> bool:
        """The two trends differ, or they agree and the causal forces point the other way."""
        against_forces = self.force_direction not in (None, self.basic_trend)
        return self.basic_trend is not self.recent_trend or against_forces

    def to_json(self) -> dict[str, Any]:
        return dict(vars(self))

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        named = {name: kind(stored[name]) for name, kind in _NAMED.items() if stored[name]}
        return cls(**stored | named)


_NAMED = {
    "causal_forces": CausalForces,
    "functional_form": Form,
    "basic_trend": Direction,
    "recent_trend": Direction,
    "force_direction": Direction,
    "frequency": Frequency,
}
