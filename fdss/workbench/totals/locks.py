"""Locking series, so that a change to a total leaves them as they are. A lock lasts a cycle."""

from collections.abc import Sequence

from django.db import transaction

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.jobs.services import batches
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle, History
from fdss.workbench.adjusting.states import add_states
from fdss.workbench.models import TaskState


@transaction.atomic
def set_locks(cycle: Cycle, history_ids: Sequence[int], *, is_locked: bool, by: User) -> int:
    """Returns how many changed."""
    lock_open_cycle(cycle)
    changed = 0
    for batch in batches(history_ids, 5_000):
        found = History.objects.filter(pk__in=batch).values_list("pk", "cycle", "state__cycle")
        has_state = {pk: bool(state) for pk, owner, state in found if owner == cycle.pk}
        ids = list(has_state)
        if is_locked:
            changed += add_states(cycle, (pk for pk in ids if not has_state[pk]), is_locked=True)
        states = TaskState.objects.filter(pk__in=ids).exclude(is_locked=is_locked)
        changed += states.update(is_locked=is_locked)
    if changed:
        action = "series locked" if is_locked else "series unlocked"
        audit.record(by=by, action=action, summary=f"{changed:,} series in {cycle}")
    return changed
