"""Accepting any number of series at once."""

from collections.abc import Sequence

from django.db import transaction

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.jobs.services import batches
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle
from fdss.workbench.adjusting.states import add_states
from fdss.workbench.models import TaskState

Status = TaskState.Status


@transaction.atomic
def accept_all(cycle: Cycle, history_ids: Sequence[int], *, by: User) -> int:
    """As `accept_forecast` does for one. Returns how many were still to be reviewed."""
    lock_open_cycle(cycle)
    accepted = 0
    for ids in batches(history_ids, 2_000):
        states = TaskState.objects.filter(pk__in=ids)
        stored = {pk: rest for pk, *rest in states.values_list("pk", "status", "flag")}
        reviewed = sum(status != Status.TO_DO and not flag for status, flag in stored.values())
        accepted += len(ids) - reviewed
        states.filter(status=Status.TO_DO, standing=None).update(status=Status.ACCEPTED)
        states.filter(status=Status.TO_DO).update(status=Status.ADJUSTED)
        states.exclude(flag="", kept_label="").update(flag="", kept_label="")
        add_states(cycle, (pk for pk in ids if pk not in stored), status=Status.ACCEPTED)
    if accepted:
        audit.record(by=by, action="series accepted", summary=f"{accepted:,} series in {cycle}")
    return accepted
