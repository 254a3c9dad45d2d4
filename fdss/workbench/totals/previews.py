"""What the plan says of a change to a total, before anything is stored."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fdss.display.numbers import format_number
from fdss.errors import InputError
from fdss.guidance.verdict import judge
from fdss.workbench.adjusting.proposals import Proposal, verdict_on
from fdss.workbench.models import Adjustment
from fdss.workbench.task import tasks_with
from fdss.workbench.totals.group import Group
from fdss.workbench.totals.spreading import ROUNDING, Spread
from forecasting.arrays import Floats


@dataclass(frozen=True)
class Preview:
    amounts: Floats  # What is added to each period.
    spread: Spread
    why_it_waits: str  # Empty if it needs no manager.

    @property
    def judged(self) -> Floats:
        """The amounts without those that go back to the system."""
        return np.where(self.spread.is_reset.any(axis=0), 0.0, self.amounts)

    @classmethod
    def of(
        cls, group: Group, total: Proposal, kept: Collection[int] = (), resets: Collection[int] = ()
    ) -> Self:
        """`total.numbers` are the new totals, and NaN where a period's stays.

        `resets` are steps that go back to the system, which is held against nobody.
        Raises InputError if the change is refused.
        """
        amounts = _amounts(group, total)
        if not (amounts.any() or resets):
            raise InputError("Nothing has changed: type a new total for at least one period.")
        spread = Spread.of(group.cycle, group.members, amounts, kept, resets)
        if resets and not spread.count:
            raise InputError("Nothing has changed: its free series have the system's numbers.")
        change = group.change_by(amounts)
        amounts = amounts + ((spread.final - group.members.final) * spread.is_reset).sum(axis=0)
        notes, is_firm = [total.note] * len(amounts), total.reason.is_firm_fact
        verdict = judge(group.plan, change, notes=notes, any_size=is_firm, subject="total")
        if refusal := verdict.refusal or _refusal_of_a_lone_series(spread, total):
            raise InputError(refusal)
        if not verdict.needs_manager:
            return cls(amounts, spread, spread.why_it_waits)
        level = group.plan.stance.bounds
        at, (low, high) = int(change.for_a_manager(level).argmax()), change.intervals[level]
        outside = (
            f"{format_number(change.final[at])} in {change.periods[at]} is outside the total’s "
            f"approval limits of {format_number(low[at])} to {format_number(high[at])}."
        )
        return cls(amounts, spread, f"{outside} {spread.why_it_waits}".strip())


def _amounts(group: Group, total: Proposal) -> Floats:
    cycle = group.cycle
    if not cycle.dataset.adds_up:
        raise InputError("These series do not add up. If they do, say so in the settings.")
    if not group.history_ids:
        raise InputError("No series with a forecast is in this total.")
    if total.numbers.shape != group.final.shape or np.isinf(total.numbers).any():
        raise InputError(f"A total takes {cycle.horizon} finite or empty numbers.")
    if not total.reason.is_active:
        raise InputError(f"The reason “{total.reason}” is no longer in use. Choose another.")
    amounts = np.nan_to_num(total.numbers - group.final)
    amounts[np.abs(amounts) < ROUNDING * np.abs(group.final)] = 0
    if cycle.dataset.whole_units:
        amounts = np.where(amounts.round() != 0, total.numbers.round() - group.final, 0.0)
    return amounts


def _refusal_of_a_lone_series(spread: Spread, total: Proposal) -> str:
    """With all but one series locked, a total would be a way round that one's steps."""
    movable = np.flatnonzero(spread.is_free & spread.members.final.any(axis=1))
    if len(movable) != 1:
        return ""
    (task,) = tasks_with(spread.cycle, [int(spread.members.history_ids[movable[0]])])
    own = replace(total, numbers=spread.numbers[movable[0]], way=Adjustment.Way.GRID)
    refusal = verdict_on(task, own).refusal
    return refusal and f"All of it would fall on {task.series}. {refusal}"
