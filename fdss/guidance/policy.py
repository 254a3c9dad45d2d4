"""The guidance policy: how the workbench treats a simple series, and a complex one."""

from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any, Self

from scoring.label import Label


class NoteRule(StrEnum):
    NEVER = "never"
    UPWARD = "upward"
    ALWAYS = "always"


@dataclass(frozen=True)
class Stance:
    """One column of the policy table (after Adya & Lusk 2016, section 7.1)."""

    layered: bool
    live_advice: bool
    ordered_steps: bool
    own_history_needs_forces: bool
    hide_losing_methods: bool
    small_change: float  # A change is small under this share of the 80% interval's half-width.
    decline_small: bool
    bounds: int  # The interval, 80 or 95, beyond which a change waits for a manager.
    note: NoteRule

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(**stored | {"note": NoteRule(stored["note"])})


@dataclass(frozen=True)
class Policy:
    simple: Stance
    complex: Stance

    def stance(self, label: Label) -> Stance:
        return self.simple if label is Label.SIMPLE else self.complex

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(Stance.from_json(stored["simple"]), Stance.from_json(stored["complex"]))


DEFAULT_POLICY = Policy(
    simple=Stance(
        layered=False,
        live_advice=True,
        ordered_steps=False,
        own_history_needs_forces=False,
        hide_losing_methods=True,
        small_change=0.2,
        decline_small=True,
        bounds=80,
        note=NoteRule.UPWARD,
    ),
    complex=Stance(
        layered=True,
        live_advice=False,
        ordered_steps=True,
        own_history_needs_forces=True,
        hide_losing_methods=False,
        small_change=0.2,
        decline_small=False,
        bounds=95,
        note=NoteRule.ALWAYS,
    ),
)
