"""The guidance engine's core: from the facts about a series to what is shown and allowed.

Templates render the plan and services enforce it. Neither looks at the label.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

from fdss.guidance.policy import Policy, Stance
from forecasting.knowledge import CausalForces
from scoring.label import Label


class Step(StrEnum):
    FEATURES = "features"
    FORCES = "forces"
    METHODS = "methods"

    @property
    def instruction(self) -> str:
        return {
            Step.FEATURES: "Look at the features",
            Step.FORCES: "State the causal forces",
            Step.METHODS: "Compare the methods",
        }[self]


@dataclass(frozen=True)
class Facts:
    label: Label
    forces: CausalForces | None = None  # None until a person answers; "unknown" is an answer.
    steps_taken: frozenset[Step] = frozenset()
    losing_methods: Mapping[str, str] = field(default_factory=dict)  # Each with the reason.


@dataclass(frozen=True)
class Plan:
    label: Label
    stance: Stance
    steps: tuple[Step, ...]
    steps_left: tuple[Step, ...]
    may_replace_history: bool
    hidden_methods: Mapping[str, str]

    @property
    def next_step(self) -> Step | None:
        return self.steps_left[0] if self.steps_left else None

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def plan_for(facts: Facts, policy: Policy) -> Plan:
    stance = policy.stance(facts.label)
    steps = tuple(Step) if stance.ordered_steps else ()
    taken = facts.steps_taken - {Step.FORCES} | ({Step.FORCES} if facts.forces else set())
    forces_known = facts.forces not in (None, CausalForces.UNKNOWN)
    return Plan(
        label=facts.label,
        stance=stance,
        steps=steps,
        steps_left=tuple(step for step in steps if step not in taken),
        may_replace_history=forces_known or not stance.own_history_needs_forces,
        hidden_methods=dict(facts.losing_methods) if stance.hide_losing_methods else {},
    )
