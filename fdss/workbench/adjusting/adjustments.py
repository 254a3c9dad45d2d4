"""Everything that changes a final forecast. The plan is enforced here, whatever the way in."""

from collections.abc import Collection, Mapping
from dataclasses import asdict, replace

import numpy as np
from django.utils import timezone

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.workbench.adjusting.attributions import Attribution, by_period, to_json
from fdss.workbench.adjusting.deciders import askers_of, authors_of
from fdss.workbench.adjusting.offers import refresh_offer
from fdss.workbench.adjusting.proposals import Edit, Proposal
from fdss.workbench.adjusting.states import check_seen, enter_standing, locked, save_changed
from fdss.workbench.models import Adjustment, TaskState
from fdss.workbench.task import Task, share_of
from forecasting.arrays import Floats


def submit_adjustment(task: Task, proposal: Proposal, *, seen: int, by: User) -> Adjustment:
    with locked(task) as current:
        check_seen(current.state, seen, by)
        return store_adjustment(current, proposal, by=by)


def store_adjustment(task: Task, proposal: Proposal, *, by: User) -> Adjustment:
    """For a task that was loaded under the cycle's lock."""
    edit, state = Edit(task, proposal), task.state
    if edit.verdict.refusal:
        raise InputError(edit.verdict.refusal)
    request = state.waiting
    made = Adjustment(
        history=task.history,
        way=proposal.way,
        methods=proposal.methods,
        reason=proposal.reason,
        note=proposal.note,
        by=by,
        imported=proposal.imported,
        policy=task.policy_version,
        plan=task.plan.to_json(),
        advice=[asdict(one) for one in task.advice_on(edit.own_numbers, by, proposal.reason)],
        state=Adjustment.State.WAITING if edit.verdict.needs_manager else Adjustment.State.APPLIED,
    )
    if request and edit.leaves_the_request:
        _fill_in(made, task, edit.own_numbers, _attributions(edit, state.standing, by))
        state.standing = made
        _fill_in(request, task, edit.numbers, _attributions(edit, request, by))
    else:
        _fill_in(made, task, edit.numbers, _attributions(edit, request or state.standing, by))
        if request:
            _mark_undone(request, by)
        if edit.verdict.needs_manager:
            state.waiting = made
        else:
            state.standing, state.waiting = made, None
    _save(task, by, f"adjustment {made.state}", f"{task.history}: {proposal.reason}")
    return made


def undo_adjustment(task: Task, *, seen: int, by: User) -> None:
    with locked(task) as current:
        check_seen(current.state, seen, by)
        undo_latest(current, by=by)


def undo_latest(task: Task, *, by: User, periods: Collection[int] | None = None) -> None:
    """Under the cycle's lock: withdraw from the request or, without one, go back one change.

    What is withdrawn is the person's own periods, unless `periods` names them.
    """
    state = task.state
    if request := state.waiting:
        askers = askers_of(request)
        if periods is None:
            if by.pk not in authors_of(request):
                raise InputError("This request is a colleague's, so only they can withdraw it.")
            periods = [period for period, asker in askers.items() if asker == by.pk]
        staying = {period: asker for period, asker in askers.items() if period not in periods}
        state.waiting = _rest_of(task, request, staying) if staying else None
        _mark_undone(request, by)
    elif state.standing and (whole := state.standing.part_of) and whole.stands:
        raise InputError(
            f"This is a part of the change to {whole.name}, which is undone as one. To set this "
            "series apart, type its numbers."
        )
    elif state.standing:
        _mark_undone(state.standing, by)
        state.standing = state.standing.replaces
    else:
        raise InputError("There is no adjustment to undo.")
    _save(task, by, "adjustment undone", str(task.history))


def _rest_of(task: Task, request: Adjustment, askers: dict[int, int]) -> Adjustment:
    """A new request for these periods alone, in the name of the last person who asked for one."""
    waited = task.history.adjustments.filter(state=Adjustment.State.WAITING)
    rest = waited.filter(by__in=askers.values()).first() or waited.get(pk=request.pk)
    rest.pk = rest.undone_by = rest.undone_at = None
    rest._state.adding = True
    stays = np.isin(task.forecast.start + np.arange(len(task.draft)), list(askers))
    asked = {
        period: one for period, one in by_period(request.attributions).items() if period in askers
    }
    _fill_in(rest, task, np.where(stays, task.draft, task.numbers), task.attributions | asked)
    return rest


def settle_request(task: Task, *, approve: bool, comment: str, by: User) -> None:
    """Under the cycle's lock. Who may decide is for the caller to check."""
    request = task.state.waiting
    assert request
    request.state = Adjustment.State.APPROVED if approve else Adjustment.State.REJECTED
    request.decided_by, request.decided_at, request.comment = by, timezone.now(), comment
    if approve:
        attributions = by_period(request.attributions)
        for offset in np.flatnonzero(task.requested & np.isfinite(task.draft)).tolist():
            period = task.forecast.start + offset
            attributions[period] = replace(attributions[period], approved_by=by.pk)
        request.attributions = to_json(attributions)
        task.state.standing = request
    request.save()
    task.state.waiting = None
    flag = "" if approve else TaskState.Flag.REJECTED
    _save(task, by, f"adjustment {request.state}", str(task.history), flag)


def _attributions(edit: Edit, base: Adjustment | None, by: User) -> dict[int, Attribution]:
    """A period that the edit leaves alone keeps its own, and so does one that it puts back.

    A new reason or note for a number that stays leaves it with its author and its approval.
    """
    task, proposal = edit.task, edit.proposal
    own = Attribution(proposal.reason.pk, proposal.note, by.pk, task.cycle.number)
    found, standing = by_period(base.attributions if base else None), task.attributions
    for offset in np.flatnonzero(edit.periods).tolist():
        period, is_put_back = (
            task.forecast.start + offset,
            edit.numbers[offset] == task.numbers[offset],
        )
        said = proposal.attributions.get(period, standing[period] if is_put_back else own)
        if is_put_back or edit.numbers[offset] == task.draft[offset]:
            before = standing[period] if is_put_back else found.get(period, said)
            said = replace(before, reason=said.reason, note=said.note)
        found[period] = said
    return found


def _fill_in(
    made: Adjustment, task: Task, numbers: Floats, attributions: dict[int, Attribution]
) -> None:
    made.replaces = task.state.standing
    made.start, made.system = task.forecast.start, task.forecast.point
    filled(made, numbers, attributions).save()


def filled(
    made: Adjustment, numbers: Floats, attributions: Mapping[int, Attribution]
) -> Adjustment:
    given = (made.start + np.flatnonzero(np.isfinite(numbers))).tolist()
    made.numbers, made.share = numbers, share_of(numbers, made.system)
    made.last_period = max(given, default=made.start - 1)
    made.attributions = to_json({period: attributions[period] for period in given})
    return made


def _save(task: Task, by: User, action: str, summary: str, flag: str = "") -> None:
    save_changed(task.state, by, flag)
    enter_standing(task.cycle, {task.history.pk: task.state.standing})
    refresh_offer(task)
    audit.record(by=by, action=action, summary=summary)


def _mark_undone(adjustment: Adjustment, by: User) -> None:
    adjustment.undone_by, adjustment.undone_at = by, timezone.now()
    adjustment.save(update_fields=["undone_by", "undone_at"])
