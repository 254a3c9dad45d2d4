"""Letting an event through to the final forecast where older adjustments hide it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum

import numpy as np

from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.events.models import Event
from fdss.planning.events.hidden import Hidden, hidden_in
from fdss.series.models import Cycle
from fdss.tables.reading import quoted
from fdss.workbench.adjusting.adjustments import store_adjustment
from fdss.workbench.adjusting.proposals import Proposal
from fdss.workbench.models import Adjustment
from fdss.workbench.task import Task, tasks_with


class Uncovering(StrEnum):
    ADD = "add"  # The adjusted numbers are multiplied as the system's were.
    SYSTEM = "system"  # They give way to the system's.


def uncover(cycle: Cycle, event: Event, ids: Sequence[int], way: Uncovering, by: User) -> list[str]:
    """With the cycle locked. Returns what came of it, in sentences."""
    hidden = {one.history.pk: one for one in hidden_in(cycle, event, ids)}
    outcomes, name = Counter[str](), quoted(event.name)
    for task in tasks_with(cycle, list(hidden)):
        try:
            made = store_adjustment(task, _proposal(task, hidden[task.history.pk], way, by), by=by)
        except InputError as error:
            outcomes[f"nothing has changed. {error}"] += 1
            continue
        if made.state == Adjustment.State.WAITING:
            outcomes["the new numbers wait for a manager."] += 1
        elif way is Uncovering.ADD:
            outcomes[f"{name} is added to the adjusted numbers."] += 1
        else:
            outcomes[f"the periods of {name} are back at the system forecast."] += 1
    return [f"In {count:,} series {outcome}" for outcome, count in outcomes.items()]


def _proposal(task: Task, hidden: Hidden, way: Uncovering, by: User) -> Proposal:
    """Each period keeps its reason and note. The new number is this person's, and not approved."""
    reason = task.reason_to_keep
    if way is Uncovering.SYSTEM:
        return Proposal(np.where(hidden.periods, np.nan, task.draft), reason)
    said = {
        period: replace(
            task.attributions[period], by=by.pk, cycle=task.cycle.number, approved_by=None
        )
        for period in (task.forecast.start + np.flatnonzero(hidden.periods)).tolist()
    }
    numbers = np.where(hidden.periods, task.draft * hidden.factors, task.draft)
    note = next(iter(said.values())).note
    return Proposal(numbers, reason, note, attributions=said, follows_the_system=True)
