"""Adjusted numbers after a product's end. They would be counted beside its successor's."""

import numpy as np

from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.workbench.adjusting.adjustments import store_adjustment
from fdss.workbench.adjusting.breakdown import periods_in_words
from fdss.workbench.adjusting.proposals import Proposal
from fdss.workbench.task import Task


class LeftoversError(InputError):
    """They are not dropped unless the person says so."""


def drop_leftovers(task: Task, last_period: int, note: str, by: User, *, is_agreed: bool) -> None:
    """With the cycle locked. It is an adjustment, so it shows on the series' page."""
    periods = task.forecast.start + np.arange(len(task.numbers))
    is_left = (periods > last_period) & np.nan_to_num([task.numbers, task.draft]).any(axis=0)
    if not (left := periods[is_left].tolist()):
        return
    when = periods_in_words(left, task.cycle.dataset.timeline)
    if task.state.waiting:
        raise InputError(
            f"{task.series} has a request that waits for a manager, and numbers for {when}, after "
            "its end. Withdraw the request, or have it decided first."
        )
    if not is_agreed:
        raise LeftoversError(
            f"{task.series} is adjusted in {when}, after its end. Tick the box below to drop "
            "those numbers, or choose a later date."
        )
    said = {period: task.attributions[period] for period in left}
    numbers = np.where(is_left, np.nan, task.numbers)
    proposal = Proposal(
        numbers, task.reason_to_keep, note, attributions=said, follows_the_system=True
    )
    store_adjustment(task, proposal, by=by)
