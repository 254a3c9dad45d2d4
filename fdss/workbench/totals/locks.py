"""Locking series, so that a change to a total leaves them as they are. A lock lasts a cycle."""

from collections.abc import Sequence

from django.db import transaction

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.jobs.services import batches
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle
from fdss.workbench.models import TaskState


@transaction.atomic
def set_locks(cycle: Cycle, history_ids: Sequence[int], *, is_locked: bool, by: User) -> int:
    """Returns how many changed."""
    lock_open_cycle(cycle)
    changed = 0
    for batch in batches(history_ids, 5_000):
        ids = list(cycle.histories.filter(pk__in=batch).values_list("pk", flat=True))
        if is_locked:
            untouched = (TaskState(pk=pk, cycle=cycle) for pk in ids)
            TaskState.objects.bulk_create(untouched, ignore_conflicts=True)
        states = TaskState.objects.filter(pk__in=ids).exclude(is_locked=is_locked)
        changed += states.update(is_locked=is_locked)
    if changed:
        action = "series locked" if is_locked else "series unlocked"
        audit.record(by=by, action=action, summary=f"{changed:,} series in {cycle}")
    return changed
