"""Asking for, deciding on and undoing a change to a total. Every series changes, or none does."""

from collections.abc import Collection
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.display.numbers import decimals_for, format_signed
from fdss.errors import InputError
from fdss.forecasts.routines import cycle_with
from fdss.guidance.versions import version_for
from fdss.jobs.models import Job
from fdss.jobs.routines import Outcome, Routine, routine
from fdss.jobs.services import start_job
from fdss.series.access import editors_of
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle
from fdss.workbench.adjusting.proposals import Proposal
from fdss.workbench.adjusting.states import ConflictError
from fdss.workbench.models import TotalChange
from fdss.workbench.totals.group import Group
from fdss.workbench.totals.members import Members
from fdss.workbench.totals.parts import check_undoable, undo_parts, write_parts
from fdss.workbench.totals.previews import Preview
from fdss.workbench.totals.spreading import Spread
from fdss.workbench.worklist.selection import Selection

State = TotalChange.State
MOST_IN_A_REQUEST = 2_000  # Series. More take a job.


def waiting_changes(cycle: Cycle) -> QuerySet[TotalChange]:
    return cycle.total_changes.filter(state=State.WAITING).defer("members").order_by("pk")


def rejected_changes(cycle: Cycle, by: User) -> QuerySet[TotalChange]:
    """This person's, until that total is changed again."""
    later = cycle.total_changes.filter(query=OuterRef("query"), pk__gt=OuterRef("pk"))
    rejected = cycle.total_changes.filter(~Exists(later), state=State.REJECTED, by=by)
    return rejected.select_related("decided_by").defer("members")


def check_unoccupied(group: Group) -> None:
    """A total takes one change at a time."""
    for other in group.cycle.total_changes.filter(query=group.query).select_related("job", "by"):
        if other.state == State.WAITING or (other.job and other.job.is_running):
            raise ConflictError(
                f"{other.by}’s change to this total is still {other.get_state_display().lower()}. "
                "Let that end first, or withdraw it."
            )


@transaction.atomic
def change_total(
    cycle: Cycle,
    selection: Selection,
    total: Proposal,
    kept: Collection[int],
    *,
    seen: int,
    by: User,
    as_job: bool = False,
    resets: Collection[int] = (),
) -> TotalChange:
    """`seen` is the group's version. A large change comes back with the job that spreads it."""
    lock_open_cycle(cycle)
    group = Group(cycle, selection)
    if group.version != seen:
        raise ConflictError("Someone changed a series in this total meanwhile. Check it again.")
    check_unoccupied(group)
    preview = Preview.of(group, total, kept, resets)
    change = TotalChange.objects.create(
        cycle=cycle,
        query=group.query,
        name=group.name,
        members=group.members.history_ids[preview.spread.is_free].astype(float),
        before=group.final,
        amounts=preview.amounts,
        resets=sorted(resets),
        reason=total.reason,
        note=total.note,
        by=by,
        policy=version_for(cycle),
        plan=group.plan.to_json(),
        advice=[asdict(one) for one in group.advice_on(preview.judged, by, total.reason)],
        why_it_waits=preview.why_it_waits,
        series_count=preview.spread.count,
        state=State.WAITING if preview.why_it_waits else State.SPREADING,
    )
    if change.state == State.WAITING:
        _record(change, by)
    elif not _started(
        spread_later, change, f"Spreading the change to {change.name}", by, at_any_size=as_job
    ):
        _spread(change, by)
    return change


def why_not_decide_on(change: TotalChange, user: User) -> str:
    """Empty if this person may."""
    if not user.can_manage:
        return "Only a manager or an admin can decide."
    others = editors_of(change.cycle.dataset).exclude(pk=user.pk)
    if change.by_id == user.pk and others.exists():
        return "This request is your own, so another manager or admin has to decide."
    return ""


@transaction.atomic
def decide_on_total(change: TotalChange, *, approve: bool, comment: str, by: User) -> Job | None:
    """The amounts are spread over the series as they are now, so later adjustments are kept."""
    _lock(change, State.WAITING)
    if refusal := why_not_decide_on(change, by):
        raise InputError(refusal)
    if not approve and not comment:
        raise InputError("Say why you reject it, so that the forecaster can learn from it.")
    if not approve:
        change.state = State.REJECTED
        _decided(change, comment, by)
        _record(change, by)
    elif _started(
        spread_later, change, f"Spreading the change to {change.name}", by, comment=comment
    ):
        return change.job
    else:
        _spread(change, by, comment)
    return None


@transaction.atomic
def undo_total(change: TotalChange, *, by: User) -> Job | None:
    """Or withdraw it, while it waits."""
    _lock(change, State.WAITING, State.APPLIED, State.APPROVED)
    if change.state == State.WAITING:
        if change.by_id != by.pk:
            raise InputError("This request is a colleague's, so only they can withdraw it.")
        change.state = State.WITHDRAWN
        _record(change, by)
        return None
    check_undoable(change)
    if _started(undo_later, change, f"Undoing the change to {change.name}", by):
        return change.job
    _undo(change, by)
    return None


@routine("total.spread", "Spreading the change", acts=True)
def spread_later(job: Job, *, cycle_id: int, change_id: int, comment: str = "") -> Outcome:
    def save() -> None:
        change = _locked(cycle_id, change_id, job, State.SPREADING, State.WAITING)
        _spread(change, job.started_by, comment)

    return Outcome(save)


@routine("total.undo", "Undoing the change", acts=True)
def undo_later(job: Job, *, cycle_id: int, change_id: int) -> Outcome:
    def save() -> None:
        _undo(_locked(cycle_id, change_id, job, State.APPLIED, State.APPROVED), job.started_by)

    return Outcome(save)


def _spread(change: TotalChange, by: User, comment: str = "") -> None:
    """For one that waits, `by` is the manager who approves it."""
    members = Members.of(change.cycle, change.history_ids)
    spread = Spread.of(change.cycle, members, change.amounts, resets=change.resets)
    if change.state == State.WAITING:
        change.state = State.APPROVED
        _decided(change, comment, by)
    elif spread.why_it_waits:  # Its series have changed while the job was queued.
        change.state, change.why_it_waits = State.WAITING, spread.why_it_waits
    else:
        change.state = State.APPLIED
    if change.stands:
        change.series_count = spread.count
        write_parts(change, spread)
    _record(change, by)


def _undo(change: TotalChange, by: User) -> None:
    undo_parts(change, by)
    change.state = State.UNDONE
    _record(change, by)


def _decided(change: TotalChange, comment: str, by: User) -> None:
    change.decided_by, change.decided_at, change.comment = by, timezone.now(), comment


def _record(change: TotalChange, by: User) -> None:
    change.save()
    amount = float(change.amounts.sum())
    size = f"{format_signed(amount, decimals_for(amount))} over {change.series_count:,} series"
    summary = f"{change}: {size}, {change.reason}"
    if change.comment and change.state != State.UNDONE:
        summary += f". “{change.comment}”"
    audit.record(by=by, action=f"total {change.state}", summary=summary)


def _started(
    later: Routine,
    change: TotalChange,
    title: str,
    by: User,
    *,
    at_any_size: bool = False,
    **arguments: Any,
) -> bool:
    """Whether the change is large enough for a job."""
    if len(change.members) <= MOST_IN_A_REQUEST and not at_any_size:
        return False
    chunk = later.chunk(cycle_id=change.cycle_id, change_id=change.pk, **arguments)
    change.job = start_job(title=title, by=by, chunks=[chunk], result_url=change.get_absolute_url())
    change.save(update_fields=["job"])
    return True


def _lock(change: TotalChange, *states: State, job: Job | None = None) -> None:
    """`job` is the one at work on it, if the caller is that."""
    lock_open_cycle(change.cycle)
    change.refresh_from_db()
    is_anothers = change.job != job if job else bool(change.job and change.job.is_running)
    if change.state not in states or is_anothers:
        raise ConflictError("Someone has dealt with this change in the meantime. Look again.")


def _locked(cycle_id: int, change_id: int, job: Job, *states: State) -> TotalChange:
    change = cycle_with(cycle_id).total_changes.get(pk=change_id)
    _lock(change, *states, job=job)
    return change
