"""Correcting a series' history, as far as its plan allows."""

from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.forecasts.restating import correct_history
from fdss.series.models import Correction
from fdss.workbench.task import Task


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
    return correct_history(history, made)
