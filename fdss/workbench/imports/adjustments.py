"""An edited export: previewed, applied and undone as one. Each series is judged as on its page."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import asdict, dataclass, replace
from functools import cache, partial

import numpy as np
from django.db import transaction
from django.utils import timezone

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.complexity.statements import normalised
from fdss.errors import InputError
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle
from fdss.tables.reading import quoted
from fdss.workbench.adjusting.adjustments import store_adjustment, undo_latest
from fdss.workbench.adjusting.attributions import Attribution
from fdss.workbench.adjusting.process import as_if_stepped, take_every_step
from fdss.workbench.adjusting.proposals import Proposal, verdict_on
from fdss.workbench.adjusting.states import check_seen
from fdss.workbench.imports.cells import cells_in
from fdss.workbench.imports.edits import Line, edited_lines, with_tasks
from fdss.workbench.imports.reasons import reason_meant
from fdss.workbench.models import Adjustment, Import, Reason
from fdss.workbench.task import Task
from forecasting.knowledge import CausalForces

LONGEST_NOTE = 2_000


@dataclass(frozen=True)
class Defaults:
    """For the lines that have no reason, note or causal forces of their own."""

    reason: Reason | None = None
    note: str = ""
    forces: str = ""


def receive_import(cycle: Cycle, name: str, data: bytes, *, by: User) -> Import:
    """No forecast changes yet."""
    lines, unchanged = edited_lines(cycle, cells_in(cycle, data), by)
    edits = list(map(asdict, lines))
    with transaction.atomic():
        lock_open_cycle(cycle)
        return cycle.imports.create(name=name[-255:], by=by, edits=edits, unchanged=unchanged)


def lines_of(file: Import, defaults: Defaults, *, by: User) -> list[Line]:
    """With what applying them would lead to, or has."""
    if file.applied_at:
        return [Line(**one) for one in file.edits]
    return _judged(file, defaults, by, store=False)


@transaction.atomic
def apply_import(file: Import, defaults: Defaults, *, by: User) -> None:
    """A series that is refused does not stop the rest."""
    lock_open_cycle(file.cycle)
    if Import.objects.filter(pk=file.pk, applied_at=None).update(applied_at=timezone.now()):
        edits = list(map(asdict, _judged(file, defaults, by, store=True)))
        Import.objects.filter(pk=file.pk).update(edits=edits)
        audit.record(by=by, action="adjustments imported", summary=f"{file} into {file.cycle}")


@transaction.atomic
def undo_import(file: Import, *, by: User) -> list[str]:
    """Returns the keys of the series that stay, because someone has changed them since."""
    lock_open_cycle(file.cycle)
    applied = Import.objects.filter(pk=file.pk, undone_at=None).exclude(applied_at=None)
    if not applied.update(undone_at=timezone.now()):
        raise InputError("This import is not in force, so there is nothing to undo.")
    alive = file.adjustments.filter(undone_at=None).exclude(state=Adjustment.State.REJECTED)
    made, staying = dict(alive.values_list("history__series__key", "pk")), []
    periods = defaultdict(list)
    for line in file.edits:
        if line["outcome"] != "refused":
            periods[line["key"]].append(line["period"])
    for key, task in with_tasks(file.cycle, made):
        if task and made[key] == (task.state.waiting_id or task.state.standing_id):
            undo_latest(task, by=by, periods=periods[key])
        else:
            staying.append(key)
    audit.record(by=by, action="import undone", summary=f"{file} in {file.cycle}")
    return staying


def _judged(file: Import, defaults: Defaults, by: User, *, store: bool) -> list[Line]:
    lines, by_key = [Line(**one) for one in file.edits], defaultdict(list)
    for at, line in enumerate(lines):
        if not line.outcome:
            by_key[line.key].append(at)
    meant = cache(partial(reason_meant, reasons=list(Reason.objects.filter(is_active=True))))
    for key, task in with_tasks(file.cycle, by_key):
        own = [lines[at] for at in by_key[key]]
        try:
            if task is None:
                raise InputError("There is no such series.")
            check_seen(task.state, own[0].seen, by)
            own = _with_reasons(own, meant, defaults)
            with transaction.atomic() if store else nullcontext():  # A refusal states no forces.
                task, why = _ready(task, own[0].forces, defaults, by, store)
                outcome = _outcome(task, _proposal(task, own, meant, file, by), by, store)
        except InputError as error:
            outcome, why = "refused", str(error)
        for at, line in zip(by_key[key], own, strict=True):
            lines[at] = replace(line, outcome=outcome, why=f"{why} {line.why}".strip())
    return lines


def _ready(task: Task, text: str, defaults: Defaults, by: User, store: bool) -> tuple[Task, str]:
    """Stating the forces takes a series' steps. The preview says what makes the series hard."""
    if not (task.plan.next_step or text):
        return task, ""
    stated = task.inputs.stated.get("causal_forces", "")
    if not (text or defaults.forces):
        raise InputError(
            f"{task.forecast.score.reason}. It takes its steps first: state its causal forces here "
            "or in the file."
        )
    checked = normalised(
        {"causal_forces": text or stated or defaults.forces}, task.cycle.dataset.timeline
    )
    forces = CausalForces(checked["causal_forces"])
    said = f"{task.forecast.score.reason}. Its forces are taken as {forces}."
    return (take_every_step(task, forces, by=by) if store else as_if_stepped(task, forces)), said


def _with_reasons(
    lines: list[Line], meant: Callable[[str], Reason | None], defaults: Defaults
) -> list[Line]:
    """A line without a reason takes the file's, or else the only one that its series gives."""
    given = {meant(line.reason) for line in lines if line.reason}
    usual = defaults.reason or (next(iter(given)) if len(given) == 1 else None)
    named = []
    for line in lines:
        reason = (meant(line.reason) or defaults.reason) if line.reason else usual
        if reason is None:
            fault = (
                f"{quoted(line.reason)} is none of the reasons"
                if line.reason
                else "It has no reason"
            )
            raise InputError(f"{fault}. Choose one for the whole file, or write one in.")
        named.append(replace(line, reason=reason.name))
    changed = [
        line for line in named if line.number != line.before
    ]  # Others' may be a colleague's.
    notes = {line.reason: line.note for line in reversed(changed) if line.note}
    return [
        replace(line, note=(line.note or notes.get(line.reason) or defaults.note)[:LONGEST_NOTE])
        for line in named
    ]


def _proposal(
    task: Task, lines: list[Line], meant: Callable[[str], Reason | None], file: Import, by: User
) -> Proposal:
    numbers, attributions, reasons = task.draft, {}, []
    for line in lines:
        reason = meant(line.reason)
        assert reason
        assert line.period is not None
        numbers[line.period - task.forecast.start] = np.nan if line.number is None else line.number
        attributions[line.period] = Attribution(reason.pk, line.note, by.pk, task.cycle.number)
        reasons.append(reason)
    way = Adjustment.Way.FILE
    return Proposal(
        numbers, reasons[0], lines[0].note, way, attributions=attributions, imported=file
    )


def _outcome(task: Task, proposal: Proposal, by: User, store: bool) -> str:
    if store:
        return str(store_adjustment(task, proposal, by=by).state)
    verdict = verdict_on(task, proposal)
    if verdict.refusal:
        raise InputError(verdict.refusal)
    return "waiting" if verdict.needs_manager else "applied"
