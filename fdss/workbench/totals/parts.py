"""The adjustments that a change to a total consists of, written and undone in bulk.

Call these with the cycle locked. A change from above is no review of a series, so one that was
still to be reviewed stays so.
"""

from collections.abc import Mapping, Sequence
from copy import copy

import numpy as np
from django.db.models import F
from django.utils import timezone

from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.jobs.services import batches
from fdss.series.bulk import update_rows
from fdss.series.models import Cycle
from fdss.workbench.adjusting.adjustments import filled
from fdss.workbench.adjusting.attributions import Attribution, by_period
from fdss.workbench.adjusting.carrying import UNREVIEWED
from fdss.workbench.adjusting.offers import refresh_offer
from fdss.workbench.adjusting.states import enter_standing
from fdss.workbench.models import Adjustment, Offer, TaskState, TotalChange
from fdss.workbench.task import tasks_with
from fdss.workbench.totals.members import AT_ONCE
from fdss.workbench.totals.spreading import Spread
from forecasting.arrays import Bools, Floats

Status = TaskState.Status


def write_parts(change: TotalChange, spread: Spread) -> None:
    cycle, members, numbers = change.cycle, spread.members, spread.numbers
    said = Attribution(
        change.reason_id, change.note, change.by_id, cycle.number, change.decided_by_id, change.pk
    )
    for rows in batches(np.flatnonzero(spread.moved.any(axis=1)).tolist(), AT_ONCE):
        ids = members.history_ids[rows].tolist()
        states = TaskState.objects.filter(pk__in=ids).exclude(standing=None)
        stored = states.values_list("pk", "standing", "standing__attributions")
        standing = {pk: rest for pk, *rest in stored}
        parts = []
        for at, pk in zip(rows, ids, strict=True):
            replaces, before = standing.get(pk, (None, None))
            moved = (cycle.origin + 1 + np.flatnonzero(spread.moved[at])).tolist()
            part = _part(change, pk, replaces, members.system[at])
            parts.append(filled(part, numbers[at], by_period(before) | dict.fromkeys(moved, said)))
        Adjustment.objects.bulk_create(parts)
        let_stand(cycle, {part.history_id: part for part in parts}, change.by)
        emptied = TaskState.objects.filter(
            pk__in=[part.history_id for part in parts if not part.period_count]
        )
        emptied.filter(flag__in=UNREVIEWED).update(flag="", status=Status.TO_DO)
        emptied.filter(status=Status.ADJUSTED).update(status=Status.ACCEPTED)


def check_undoable(change: TotalChange) -> None:
    later = Adjustment.objects.filter(
        history__in=change.parts.values("history"),
        part_of__gt=change.pk,
        part_of__state__in=(TotalChange.State.APPLIED, TotalChange.State.APPROVED),
    )
    if name := later.values_list("part_of__name", flat=True).first():
        raise InputError(f"The later change to {name} builds on this one. Undo that first.")
    waiting = change.parts.filter(history__state__waiting__isnull=False)
    if key := waiting.values_list("history__series__key", flat=True).first():
        raise InputError(f"A request for {key} builds on this change. Withdraw or decide it first.")


def undo_parts(change: TotalChange, by: User) -> None:
    """A series that has been changed since keeps the numbers that were typed for it."""
    check_undoable(change)
    for ids in batches(list(change.parts.values_list("pk", flat=True)), AT_ONCE):
        parts = Adjustment.objects.filter(pk__in=ids).select_related("replaces")
        states = TaskState.objects.filter(history__adjustments__in=ids).select_related("standing")
        standing = {state.pk: state.standing for state in states}
        let_stand(
            change.cycle,
            {part.history_id: _without(part, standing[part.history_id], by) for part in parts},
            by,
        )
        parts.update(undone_by=by, undone_at=timezone.now())


def _without(part: Adjustment, standing: Adjustment | None, by: User) -> Adjustment | None:
    if standing is None or standing.pk == part.pk:
        return standing and part.replaces
    before, count = part.replaces, len(part.numbers)
    earlier = before.over(part.start, count) if before else np.full(count, np.nan)
    is_the_parts = _same(standing.numbers, part.numbers) & ~_same(part.numbers, earlier)
    if not is_the_parts.any():
        return standing
    periods = (part.start + np.flatnonzero(is_the_parts)).tolist()
    restored = by_period(before.attributions if before else None)
    attributions = by_period(standing.attributions)
    attributions |= {period: restored[period] for period in periods if period in restored}
    rest = copy(standing)
    rest.pk, rest.replaces, rest._state.adding = None, before, True
    filled(rest, np.where(is_the_parts, earlier, standing.numbers), attributions).save()
    Adjustment.objects.filter(pk=standing.pk).update(undone_by=by, undone_at=timezone.now())
    return rest


def _same(numbers: Floats, others: Floats) -> Bools:
    return np.isclose(numbers, others, rtol=0, atol=0, equal_nan=True)


def _part(change: TotalChange, history: int, replaces: int | None, system: Floats) -> Adjustment:
    return Adjustment(
        history_id=history,
        replaces_id=replaces,
        part_of_id=change.pk,
        start=change.cycle.origin + 1,
        system=system,
        way=Adjustment.Way.GROUP,
        reason_id=change.reason_id,
        note=change.note,
        by_id=change.by_id,
        policy_id=change.policy_id,
        plan=change.plan,
        advice=[],
        state=Adjustment.State.APPROVED if change.decided_by_id else Adjustment.State.APPLIED,
        decided_by_id=change.decided_by_id,
    )


def let_stand(cycle: Cycle, standing: Mapping[int, Adjustment | None], by: User) -> None:
    ids = list(standing)
    TaskState.objects.bulk_create(
        (TaskState(pk=pk, cycle=cycle) for pk in ids), ignore_conflicts=True
    )
    update_rows(TaskState, ["standing"], ((one and one.pk, pk) for pk, one in standing.items()))
    states = TaskState.objects.filter(pk__in=ids)
    states.update(version=F("version") + 1, own_since=F("version") + 1, changed_by=by)
    states.filter(status=Status.ACCEPTED).update(status=Status.ADJUSTED)
    states.filter(status=Status.ADJUSTED, standing=None).update(status=Status.ACCEPTED)
    enter_standing(cycle, standing)
    _refresh_offers(cycle, ids)


def _refresh_offers(cycle: Cycle, ids: Sequence[int]) -> None:
    if offered := list(Offer.objects.filter(pk__in=ids).values_list("pk", flat=True)):
        for task in tasks_with(cycle, offered):
            refresh_offer(task)
