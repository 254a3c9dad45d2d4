"""Whether the plan allows a change. Every way of adjusting ends up here."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from fdss.display.numbers import format_number
from fdss.guidance.change import Change
from fdss.guidance.plan import Plan
from fdss.guidance.policy import NoteRule, Stance
from forecasting.arrays import Bools


@dataclass(frozen=True)
class Verdict:
    refusal: str = ""
    needs_manager: bool = False


def judge(
    plan: Plan,
    change: Change,
    *,
    notes: Sequence[str],
    methods: Collection[str] = (),
    any_size: bool = False,
    subject: str = "series",
) -> Verdict:
    """`notes` has one for each period. `methods` are those that the numbers were taken from."""
    stance = plan.stance
    if plan.next_step and change.departure.any():
        return Verdict(
            f"This {subject} is taken step by step. First {plan.next_step.instruction.lower()}."
        )
    for method in methods:
        if method in plan.hidden_methods:
            return Verdict(f"That method is not offered here. {plan.hidden_methods[method]}")
    if not any_size and (refusal := too_small(stance, change)):
        return Verdict(refusal)
    if not all(notes[at].strip() for at in np.flatnonzero(needs_note(stance, change)).tolist()):
        which = "An upward change" if stance.note is NoteRule.UPWARD else "Every change"
        return Verdict(f"{which} to this {subject} needs a note: say what you know.")
    return Verdict(needs_manager=bool(change.for_a_manager(stance.bounds).any()))


def too_small(stance: Stance, change: Change) -> str:
    """Why the change is declined for its size, if it is. Naming what would pass invites padding."""
    if not (stance.decline_small and change.is_smaller_than(stance.small_change)):
        return ""
    at = int(np.abs(change.departure).argmax())
    return (
        f"This change is too small to help: {format_number(abs(change.departure[at]))} in "
        f"{change.periods[at]} is lost in the forecast's usual error of "
        f"±{format_number(change.half_width[at])}. Keep the system forecast or, if you know of a "
        "firm fact such as a signed order, give that as the reason."
    )


def needs_note(stance: Stance, change: Change) -> Bools:
    if stance.note is NoteRule.UPWARD:
        return change.departure > 0
    moved: Bools = (change.departure != 0) & (stance.note is NoteRule.ALWAYS)
    return moved
