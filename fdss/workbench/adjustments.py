"""Everything that changes a final forecast. The plan is enforced here, whatever the way in."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass

import numpy as np
from django.db import transaction
from django.utils import timezone

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.guidance.plan import Step
from fdss.guidance.verdict import Verdict, judge
from fdss.series.cycles import lock_open_cycle
from fdss.workbench.models import Adjustment, Reason, TaskState
from fdss.workbench.task import Task, task_of
from forecasting.arrays import Floats

Status = TaskState.Status


class ConflictError(InputError):
    """Someone else changed the forecast after this person last saw it."""


@dataclass(frozen=True)
class Proposal:
    numbers: Floats  # One for each period of the forecast; NaN keeps the system's.
    reason: Reason
    note: str = ""
    way: Adjustment.Way = Adjustment.Way.GRID
    methods: tuple[str, ...] = ()


def verdict_on(task: Task, proposal: Proposal) -> Verdict:
    """What submitting would lead to. Nothing is stored."""
    if proposal.numbers.shape != task.forecast.point.shape or np.isinf(proposal.numbers).any():
        return Verdict(f"An adjustment takes {len(task.forecast.point)} finite or empty numbers.")
    if not proposal.reason.is_active:
        return Verdict(f"The reason “{proposal.reason}” is no longer in use. Choose another.")
    change = task.change_to(proposal.numbers)
    if not change.touched.any():
        return Verdict("Nothing has changed: these are the final forecast's numbers already.")
    return judge(
        task.plan,
        change,
        note=proposal.note,
        methods=proposal.methods,
        size_judged_on_total=proposal.way is Adjustment.Way.GROUP,
    )


def submit_adjustment(task: Task, proposal: Proposal, *, seen: int, by: User) -> Adjustment:
    """`seen` is the version of the task that the person had in front of them."""
    with _changing(task, seen=seen, by=by) as current:
        verdict = verdict_on(current, proposal)
        if verdict.refusal:
            raise InputError(verdict.refusal)
        state, given = current.state, np.flatnonzero(np.isfinite(proposal.numbers))
        adjustment = Adjustment.objects.create(
            history=current.history,
            replaces=state.standing,
            start=current.forecast.start,
            numbers=proposal.numbers,
            system=current.forecast.point,
            share=_share(proposal.numbers, current.forecast.point),
            last_period=current.forecast.start + int(given.max(initial=-1)),
            way=proposal.way,
            methods=proposal.methods,
            reason=proposal.reason,
            note=proposal.note,
            by=by,
            policy=current.policy_version,
            plan=current.plan.to_json(),
            advice=[
                asdict(advice)
                for advice in current.advice_on(proposal.numbers, by, proposal.reason)
            ],
            state=Adjustment.State.WAITING if verdict.needs_manager else Adjustment.State.APPLIED,
        )
        if state.waiting:
            _mark_undone(state.waiting, by)
        if verdict.needs_manager:
            state.waiting = adjustment
        else:
            state.standing, state.waiting = adjustment, None
        summary = f"{current.history}: {proposal.reason}"
        audit.record(by=by, action=f"adjustment {adjustment.state}", summary=summary)
    return adjustment


def undo_adjustment(task: Task, *, seen: int, by: User) -> None:
    """Withdraw the request that is waiting or, without one, go back one adjustment."""
    with _changing(task, seen=seen, by=by) as current:
        state = current.state
        if state.waiting:
            _mark_undone(state.waiting, by)
            state.waiting = None
        elif state.standing:
            _mark_undone(state.standing, by)
            state.standing = state.standing.replaces
        else:
            raise InputError("There is no adjustment to undo.")
        audit.record(by=by, action="adjustment undone", summary=str(current.history))


def settle_request(
    task: Task, request: Adjustment, *, approve: bool, comment: str, by: User
) -> None:
    """Who may decide is for the caller to check."""
    with _changing(task, seen=None, by=by) as current:
        if current.state.waiting != request:
            raise ConflictError("This request has been withdrawn or decided in the meantime.")
        request.state = Adjustment.State.APPROVED if approve else Adjustment.State.REJECTED
        request.decided_by, request.decided_at, request.comment = by, timezone.now(), comment
        request.save()
        current.state.waiting = None
        if approve:
            current.state.standing = request
        audit.record(by=by, action=f"adjustment {request.state}", summary=str(current.history))


def accept_forecast(task: Task) -> None:
    """Mark the series as reviewed. Its numbers stay as they are."""
    with _locked(task) as current:
        if current.state.status == Status.TO_DO:
            current.state.status = Status.ACCEPTED


def take_step(task: Task, step: Step) -> None:
    with _locked(task) as current:
        following = current.plan.next_step
        if following is None or step not in current.plan.steps_left:
            return
        # Stating the forces is a step that is taken by doing it, not by saying so.
        if step is not following or step is Step.FORCES:
            raise InputError(f"First {following.instruction.lower()}.")
        current.state.steps_taken.append(step)


@contextmanager
def _locked(task: Task) -> Iterator[Task]:
    """The task as it is now, with nobody else writing. Its state is saved at the end."""
    with transaction.atomic():
        lock_open_cycle(task.cycle)
        current = task_of(task.history)
        yield current
        current.state.save()


@contextmanager
def _changing(task: Task, *, seen: int | None, by: User) -> Iterator[Task]:
    with _locked(task) as current:
        state = current.state
        if seen is not None and seen != state.version:
            raise ConflictError(
                f"{state.changed_by or 'Someone'} changed this forecast while you were working "
                "on it, so nothing of yours is saved. Look at their change first."
            )
        yield current
        state.version += 1
        state.changed_by = by
        if state.waiting:
            state.status = Status.WAITING
        elif state.standing:
            state.status = Status.ADJUSTED if state.standing.period_count else Status.ACCEPTED
        else:
            state.status = Status.TO_DO


def _share(numbers: Floats, system: Floats) -> float | None:
    given = np.isfinite(numbers)
    base = np.abs(system[given]).sum()
    return float((numbers - system)[given].sum() / base) if base else None


def _mark_undone(adjustment: Adjustment, by: User) -> None:
    adjustment.undone_by, adjustment.undone_at = by, timezone.now()
    adjustment.save(update_fields=["undone_by", "undone_at"])
