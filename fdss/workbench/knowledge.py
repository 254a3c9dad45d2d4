"""Stating what one knows and correcting history. Both count as changes to a colleague."""

from collections.abc import Mapping

from django.db import transaction

from fdss.accounts.models import User
from fdss.complexity.statements import Stated, stated_in
from fdss.errors import InputError
from fdss.forecasts.restating import correct_history, state_for_many, state_for_one
from fdss.jobs.models import Job
from fdss.series.models import Correction, Cycle
from fdss.workbench.states import note_restated
from fdss.workbench.task import Task


@transaction.atomic
def state(task: Task, stated: Stated, *, by: User) -> str:
    """Returns a sentence if the label flipped."""
    flip = state_for_one(task.history, stated, by=by)
    if stated_in(task.cycle, [task.series.pk])[task.series.pk] != task.inputs.stated:
        note_restated(task.cycle, [task.history.pk], by)
    return flip


@transaction.atomic
def state_for_each(cycle: Cycle, by_series: Mapping[int, Stated], *, by: User) -> Job:
    job, ids = state_for_many(cycle, by_series, by=by)
    note_restated(cycle, ids, by)
    return job


@transaction.atomic
def correct(
    task: Task, *, period: int, kind: str, value: float | None, reason: str, by: User
) -> str:
    """Returns a sentence if the label flipped."""
    history, name = task.history, task.cycle.dataset.timeline.name
    if not history.start <= period <= history.end:
        raise InputError(f"The history runs from {name(history.start)} to {name(history.end)}.")
    if (kind == Correction.Kind.OWN_VALUE) != (value is not None):
        raise InputError("Give a value together with “My own value”, and only then.")
    if value is not None and not task.plan.may_replace_history:
        raise InputError(
            "Your own values are taken for this series once its causal forces are known. "
            "Until then, mark the period as a one-off or as missing, and the system estimates it."
        )
    made = Correction(
        series=task.series,
        cycle=task.cycle,
        period=period,
        kind=kind,
        value=value,
        reason=reason,
        by=by,
    )
    flip = correct_history(history, made)
    note_restated(task.cycle, [history.pk], by)
    return flip
