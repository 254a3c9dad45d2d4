"""What a product's plan must not contradict: the sales, other plans and the series' steps."""

import numpy as np

from fdss.errors import InputError
from fdss.events.products import plans_in, with_lenders
from fdss.series.models import History
from fdss.workbench.task import Task


def sales_of(history: History) -> list[int]:
    """The periods in which it sold."""
    return [history.start + int(at) for at in np.flatnonzero(np.nan_to_num(history.values))]


def check_period(history: History, period: int, *, succeeds: bool) -> None:
    """A launch that the history contradicts is a slip in the name or in the year."""
    cycle, key, name = history.cycle, history.series.key, history.cycle.dataset.timeline.name
    before = plans_in(cycle, [history.series_id]).get(history.series_id)
    if before and before.launch == period:
        return
    sales, is_ahead = sales_of(history), period > cycle.origin
    if sales and is_ahead and not succeeds:
        raise InputError(
            f"{key} has sold since {name(sales[0])}. Give a new product another name. To give this "
            f"one the history of others, make {name(sales[0])} its launch."
        )
    if not (sales or is_ahead):
        raise InputError(
            f"{key} has no sales yet, so its launch is {name(cycle.origin + 1)} or later."
        )


def check_end(task: Task, last_period: int) -> None:
    name, sales = task.cycle.dataset.timeline.name, sales_of(task.history)
    if sales and last_period < sales[-1]:
        raise InputError(f"It still sold in {name(sales[-1])}, so it cannot end before that.")
    launch = task.inputs.product.lifecycle.launch if task.inputs.product else None
    if launch is not None and last_period < launch:
        raise InputError(f"That is before its launch in {name(launch)}. Withdraw that instead.")


def check_lineage(history: History, likes: list[Task]) -> None:
    ancestors = with_lenders({like.series.pk for like in likes}, plans_in(history.cycle))
    if history.series_id in ancestors:
        raise InputError(
            f"{history.series} cannot take its history from itself, even through others."
        )


def check_steps(task: Task) -> None:
    if step := task.plan.next_step:
        raise InputError(f"{task.series} is taken step by step. First {step.instruction.lower()}.")
