"""Stating what one knows and correcting history. Both count as changes to a colleague."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from django.db import transaction

from fdss.accounts.models import User
from fdss.complexity.statements import Stated, normalised, stated_in
from fdss.display.numbers import format_number
from fdss.errors import InputError
from fdss.forecasts.restating import correct_history, effect_in_words, state_for_many, state_for_one
from fdss.jobs.models import Job
from fdss.series.models import Correction, Cycle
from fdss.workbench.adjusting.states import note_restated
from fdss.workbench.task import Task, task_of
from forecasting.knowledge import READINGS
from scoring.label import Label


@dataclass(frozen=True)
class Effect:
    """What a statement or a correction did, in sentences."""

    forecast: str
    label: str  # Empty unless it flipped.


@transaction.atomic
def state(task: Task, stated: Stated, *, by: User) -> Effect:
    checked = normalised(stated, task.cycle.dataset.timeline)
    _check_readings(task, checked, by)
    flip = state_for_one(task.history, stated, by=by)
    if stated_in(task.cycle, [task.series.pk])[task.series.pk] != task.inputs.stated:
        note_restated(task.cycle, [task.history.pk], by)
    return effect_on(task, flip)


def _check_readings(task: Task, stated: Stated, by: User) -> None:
    """They can move a forecast as far as an adjustment, so they wait for the same steps."""
    new = {
        name: value
        for name in READINGS
        if (value := stated.get(name)) and value != task.inputs.stated.get(name)
    }
    if new and task.plan.next_step:
        raise InputError("Take the steps for this series before you overrule how it was read.")
    if new.get("ended") == "true" and not by.can_manage:
        raise InputError("Only a manager can end a series. Adjust it to zero to ask for that.")


@transaction.atomic
def state_for_each(cycle: Cycle, by_series: Mapping[int, Stated], *, by: User) -> Job:
    if not by.can_manage and any(one.get(name) for one in by_series.values() for name in READINGS):
        raise InputError(
            "Stock-outs, one-offs and endings are overruled on each series’ own page, "
            "or for many at once by a manager."
        )
    job, ids = state_for_many(cycle, by_series, by=by)
    note_restated(cycle, ids, by)
    return job


@transaction.atomic
def correct(
    task: Task, *, period: int, kind: str, value: float | None, reason: str, by: User
) -> Effect:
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
    if value is not None and not by.can_manage:
        _check_own_value(task, value, name(period))
    note_restated(task.cycle, [history.pk], by)
    return effect_on(task, flip)


def _check_own_value(before: Task, value: float, when: str) -> None:
    """Once the series is forecast again. A slip of the keys must not do what takes an approval."""
    largest = np.nanmax(np.abs(before.history.values), initial=0)
    if abs(value) <= 2 * largest:
        return
    after = task_of(before.history).forecast
    if before.change_to(after.point).for_a_manager(before.plan.stance.bounds).any():
        raise InputError(
            f"{format_number(value)} in {when} is over twice the history's largest value, "
            f"{format_number(largest)}, and takes the forecast beyond the approval limits. Check "
            "the number. If it is right, a manager can save it."
        )


def effect_on(before: Task, flip: str) -> Effect:
    """Work that began under the steps keeps its page and its limits, whatever the new label."""
    plan, after = before.plan, task_of(before.history)
    if plan.label is Label.COMPLEX and len(plan.steps_left) < len(plan.steps):
        after.state.kept_label = plan.label
        after.state.save()
    old, new = before.forecast, after.forecast
    said = effect_in_words("The system", old.total, new.total, before.cycle)
    forces = [one.inputs.stated.get("causal_forces") for one in (before, after)]
    if np.array_equal(old.point, new.point) and forces[0] != forces[1]:
        said += " Forces change it only where its trend runs against them."
    if flip:
        is_kept = after.state.kept_label not in ("", new.label)
        flip += (
            " This page keeps its steps and limits until you accept the series or the cycle ends."
            if is_kept
            else " What this page shows and allows has changed with it."
        )
    return Effect(said, flip)
