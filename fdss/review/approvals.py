"""Adjustments beyond the bounds, which wait for a manager."""

from collections.abc import Collection

from django.db import transaction
from django.db.models import QuerySet

from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle
from fdss.workbench.adjusting.adjustments import settle_request
from fdss.workbench.adjusting.deciders import why_not_decide
from fdss.workbench.adjusting.states import ConflictError
from fdss.workbench.models import Adjustment
from fdss.workbench.task import tasks_in
from fdss.workbench.totals.changes import waiting_changes


def waiting_in(cycle: Cycle) -> QuerySet[Adjustment]:
    # A range, unlike "is not null", lets SQLite skip the other states in the index.
    requests = cycle.states.filter(waiting__gt=0).values("waiting")
    return Adjustment.objects.filter(pk__in=requests).order_by("pk")


def count_waiting(cycle: Cycle) -> int:
    """A change to a total is one request."""
    return waiting_in(cycle).count() + waiting_changes(cycle).count()


@transaction.atomic
def decide(cycle: Cycle, ids: Collection[int], *, approve: bool, comment: str, by: User) -> None:
    """On all of these requests, or on none."""
    lock_open_cycle(cycle)
    if not approve and not comment:
        raise InputError("Say why you reject it, so that the forecaster can learn from it.")
    tasks = tasks_in(cycle, cycle.forecasts.filter(history__state__waiting__in=ids))
    if len(tasks) < len(set(ids)):
        raise ConflictError("A request has been withdrawn or decided in the meantime. Look again.")
    for task in tasks:
        assert task.state.waiting
        if refusal := why_not_decide(task.state.waiting, by):
            raise InputError(f"{task.series}: {refusal}")
        settle_request(task, approve=approve, comment=comment, by=by)
