"""A task's state under the cycle's lock, and how a second editor is noticed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import Case, F, Max, Q, QuerySet, When
from django.db.models.functions import Coalesce

from fdss.accounts.models import User
from fdss.complexity.models import Statement
from fdss.errors import InputError
from fdss.jobs.services import batches
from fdss.series.bulk import insert_rows
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Correction, Cycle, Planned, Replaced
from fdss.totals.ledger import enter_numbers
from fdss.workbench.models import Adjustment, TaskState
from fdss.workbench.task import Task, task_of

Status = TaskState.Status
CHANGED = "changed this forecast"


class ConflictError(InputError):
    """Someone else changed the forecast after this person last saw it."""


@contextmanager
def locked(task: Task) -> Iterator[Task]:
    """The task as it is now, with nobody else writing."""
    with transaction.atomic():
        lock_open_cycle(task.cycle)
        yield task_of(task.history)


def check_seen(state: TaskState, seen: int, by: User) -> None:
    """`seen` is the version that the person had in front of them."""
    is_own = state.changed_by == by and state.own_since <= seen <= state.version
    if seen != state.version and not is_own:
        others = " There were other changes too." if 0 <= seen < state.version - 1 else ""
        raise ConflictError(
            f"{state.changed_by or 'Someone'} {_last_change(state)} while you were working "
            f"on it, so nothing of yours is saved.{others} Look at their change first."
        )


def _last_change(state: TaskState) -> str:
    """What the last person to change the series did, in words."""
    history, who = state.history, state.changed_by_id
    if state.own_since < state.version:
        theirs = {"series": history.series_id, "by": who}
        kinds = {
            "stated something about this series": _latest(Statement.objects.filter(**theirs)),
            "planned other values for this series": _latest(Planned.objects.filter(**theirs)),
            "corrected the history of this series": _latest(Correction.objects.filter(**theirs)),
        }
    else:
        made = history.adjustments
        files = Replaced.objects.filter(history=history, upload__job__started_by=who)
        kinds = {
            CHANGED: _latest(
                made.filter(Q(by=who) | Q(undone_by=who)), Coalesce("undone_at", "at")
            ),
            "decided on a request for this series": _latest(
                made.filter(Q(decided_by=who)), "decided_at"
            ),
            "planned other values for this series": _latest(
                Planned.objects.filter(series=history.series_id, by=who, upload=None)
            ),
            "uploaded new values for this series": _latest(files, "upload__at"),
        }
    dated = [(at, words) for words, at in kinds.items() if at]
    return max(dated)[1] if dated else CHANGED


def _latest(rows: QuerySet[Any], field: str | Coalesce = "at") -> datetime | None:
    latest: datetime | None = rows.aggregate(latest=Max(field))["latest"]
    return latest


def save_changed(state: TaskState, by: User, flag: str = "") -> None:
    state.version = state.own_since = state.version + 1
    state.changed_by, state.flag = by, flag
    if state.waiting:
        state.status = Status.WAITING
    elif state.standing:
        state.status = Status.ADJUSTED if state.standing.period_count else Status.ACCEPTED
    else:
        state.status = Status.TO_DO
    state.save()


def add_states(cycle: Cycle, history_ids: Iterable[int], **values: Any) -> int:
    """For many series that have none yet. Returns how many."""
    fields = (field for field in TaskState._meta.concrete_fields if not field.primary_key)
    usual = {field.name: field.get_default() for field in fields} | {"cycle": cycle.pk} | values
    return insert_rows(
        TaskState, ["history", *usual], ((pk, *usual.values()) for pk in history_ids)
    )


def enter_standing(cycle: Cycle, standing: Mapping[int, Adjustment | None]) -> None:
    """Whatever changes which adjustment stands for a history tells the totals."""
    periods, none = (cycle.origin + 1, cycle.horizon), np.empty(0)
    enter_numbers(cycle, {pk: one.over(*periods) if one else none for pk, one in standing.items()})


def note_restated(cycle: Cycle, ids: Sequence[int], by: User, *, for_all: bool = False) -> None:
    """These histories' system forecasts change, under whoever else is adjusting them.

    With `for_all`, they change under this person too: it was not done while looking at them.
    """
    own_since = Case(When(changed_by=by, then=F("own_since")), default=F("version"))
    for batch in batches(ids, 5_000):
        untouched = [TaskState(pk=one, cycle=cycle) for one in batch]
        TaskState.objects.bulk_create(untouched, ignore_conflicts=True)
        TaskState.objects.filter(pk__in=batch).update(
            own_since=F("version") + 1 if for_all else own_since,
            version=F("version") + 1,
            changed_by=by,
        )


def accept_forecast(task: Task) -> None:
    """Mark the series as reviewed. Its numbers stay as they are."""
    with locked(task) as current:
        state = current.state
        if state.status == Status.TO_DO:
            state.status = Status.ADJUSTED if state.standing else Status.ACCEPTED
        state.flag = state.kept_label = ""
        state.save()
