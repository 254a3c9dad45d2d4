"""What a person states about a series, which no statistic can tell."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Self


class CausalForces(StrEnum):
    UNKNOWN = "unknown"
    GROWTH = "growth"
    DECAY = "decay"
    SUPPORTING = "supporting"
    OPPOSING = "opposing"
    REGRESSING = "regressing"


class Form(StrEnum):
    ADDITIVE = "additive"
    MULTIPLICATIVE = "multiplicative"


class Direction(StrEnum):
    UP = "up"
    DOWN = "down"

    @property
    def sign(self) -> int:
        return 1 if self is Direction.UP else -1


Value = bool | int | float | str


@dataclass(frozen=True)
class Feature:
    name: str
    title: str
    kind: type

    @property
    def choices(self) -> tuple[str, ...]:
        """Empty for a number."""
        if issubclass(self.kind, StrEnum):
            return tuple(map(str, self.kind))
        return ("true", "false") if self.kind is bool else ()

    def parse(self, text: str) -> Value:
        word = text.strip().lower()
        if self.kind is bool:
            word = {"yes": "true", "no": "false"}.get(word, word)
        if self.choices:
            if word not in self.choices:
                raise ValueError(f"{self.name} takes {', '.join(self.choices)}; not “{text}”.")
            return word == "true" if self.kind is bool else self.kind(word)
        number = _number(self.name, text)
        if self.kind is float and not 0 <= number <= 1:
            raise ValueError(f"{self.name} takes a number from 0 to 1; not “{text}”.")
        if self.kind is int and (number < 1 or number % 1):
            raise ValueError(f"{self.name} takes a whole number from 1; not “{text}”.")
        return number if self.kind is float else int(number)


FEATURES = {
    feature.name: feature
    for feature in (
        Feature("causal_forces", "Causal forces", CausalForces),
        Feature("cycles", "Cycles expected", bool),
        Feature("functional_form", "Form", Form),
        Feature("basic_trend", "Long-term trend", Direction),
        Feature("recent_trend", "Recent trend", Direction),
        Feature("significant_trend", "Clear long-term trend", bool),
        Feature("changing_basic_trend", "Changing long-term trend", bool),
        Feature("unstable_recent_trend", "Unstable recent trend", bool),
        Feature("suspicious_pattern", "Suspicious pattern", bool),
        Feature("level_discontinuity", "Step in the level", bool),
        Feature("recent_run_long", "Long recent run", bool),
        Feature("near_previous_extreme", "Near an earlier extreme", bool),
        Feature("trend_fit", "Fit of the trend", float),
        Feature("observations", "Observations", int),
    )
}

# How the history is read. These change the forecast, and no rule of the label asks for them.
READINGS = {
    feature.name: feature
    for feature in (
        Feature("stockouts", "Leave out stock-outs", bool),
        Feature("one_offs", "Tone down one-offs", bool),
        Feature("ended", "Has ended", bool),
    )
}


@dataclass(frozen=True)
class Knowledge:
    causal_forces: CausalForces = CausalForces.UNKNOWN
    cycles: bool = False
    functional_form: Form | None = None
    relevant_from: int = 0  # Values before this position are left out.
    mean: float | None = None  # Where regressing forces lead; by default the history's mean.
    stockouts: bool = True  # Whether stock-outs, dips that have ended and returns are left out.
    one_offs: bool = True  # Whether lone spikes are toned down.
    ended: bool | None = None  # None leaves it to the history.
    overruled: Mapping[str, Value] = field(default_factory=dict)

    @classmethod
    def from_text(cls, stated: Mapping[str, str], *, relevant_from: int = 0) -> Self:
        """From pairs such as `causal_forces: growth`. Raises ValueError with a sentence."""
        values: dict[str, Any] = {}
        known = FEATURES | READINGS
        for name, text in stated.items():
            if name != "mean" and name not in known:
                raise ValueError(f"“{name}” is not a feature. They are: {', '.join(known)}.")
            values[name] = _number(name, text) if name == "mean" else known[name].parse(text)
        own = {name: values.pop(name) for name in _OWN_FIELDS if name in values}
        return cls(**own, relevant_from=relevant_from, overruled=values)


_OWN_FIELDS = ("causal_forces", "cycles", "functional_form", "mean", *READINGS)
NOTHING_STATED = Knowledge()


def _number(name: str, text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{name} takes a number; not “{text}”.")
    return number
