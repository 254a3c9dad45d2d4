"""Planned values for many series at once, under the same rules as on a series' page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import isnan
from pathlib import Path
from typing import NamedTuple

from django.db import transaction
from django.utils.http import urlencode

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.forecasts.restating import system_total
from fdss.forecasts.runs import rerun
from fdss.jobs.models import Job
from fdss.jobs.services import batches
from fdss.series.cycles import histories_with, lock_open_cycle
from fdss.series.models import Cycle, Planned, Upload
from fdss.series.precedents import precedent_of
from fdss.tables.lists.plans import PlanRows, read_plans
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Notes, quoted
from fdss.tables.writing.writer import Row
from fdss.workbench.adjusting.states import note_restated
from fdss.workbench.drivers.matching import asked_of_each
from fdss.workbench.drivers.schedules import Schedule, schedules_of
from fdss.workbench.drivers.trials import Trial, Values
from fdss.workbench.task import tasks_with

AT_ONCE = 1_000
MOST_TRIED = 300  # Each takes two forecasts, within the request.
UNTRIED = "Too many series have values outside their history's to check. A manager can save them."
UNFORECAST = "It has no forecast yet to hold the values against."


class Line(NamedTuple):
    schedule: Schedule
    changes: Values
    refusal: str


@dataclass
class Batch:
    """What the rows would change. A series that is refused does not stop the rest."""

    cycle: Cycle
    notes: Notes
    passing: list[Line] = field(default_factory=list)
    refused: list[Line] = field(default_factory=list)
    unchanged: int = 0
    lacks_steps: bool = False

    @property
    def value_count(self) -> int:
        return sum(len(values) for line in self.passing for values in line.changes.values())


def check_has_drivers(cycle: Cycle) -> None:
    if not cycle.drivers:
        raise InputError(
            f"{cycle.dataset} has no drivers. Upload its history with them first, "
            "and say which columns are known ahead."
        )


def batch_in(upload: Upload, cycle: Cycle, options: ReadOptions, *, by: User) -> Batch:
    check_has_drivers(cycle)
    notes, options = Notes(), replace(options, precedent=precedent_of(cycle.dataset))
    rows = read_plans(Path(upload.file.path), cycle.dataset.timeline, options, notes)
    return batch_of(rows, cycle, notes, by=by)


def batch_of(rows: Sequence[PlanRows], cycle: Cycle, notes: Notes, *, by: User) -> Batch:
    """A manager's needs no steps, as with what is stated for many series."""
    asked, batch, tried = asked_of_each(cycle, rows, notes), Batch(cycle, notes), 0
    for ids in batches(sorted(asked), AT_ONCE):
        tasks = {} if by.can_manage else {one.history.pk: one for one in tasks_with(cycle, ids)}
        for schedule in schedules_of(cycle, histories_with(cycle, ids)):
            if not (changes := schedule.changes(asked[schedule.history.pk])):
                batch.unchanged += 1
                continue
            refusal = "" if by.can_manage else UNFORECAST
            if task := tasks.get(schedule.history.pk):
                trial, lacks_steps = Trial(task, changes), bool(task.plan.next_step)
                is_tried = bool(trial.unseen) and not lacks_steps
                tried, batch.lacks_steps = tried + is_tried, batch.lacks_steps or lacks_steps
                refusal = UNTRIED if is_tried and tried > MOST_TRIED else _why_not(trial, by)
            (batch.refused if refusal else batch.passing).append(Line(schedule, changes, refusal))
    _note_unseen(batch)
    return batch


def _note_unseen(batch: Batch) -> None:
    found = ((one.schedule, one.schedule.first_unseen(one.changes)) for one in batch.passing)
    if unseen := [(schedule.history.series.key, words) for schedule, words in found if words]:
        batch.notes.warn(
            f"In {len(unseen):,} series a value lies outside the history's. "
            f"{quoted(unseen[0][0])} has a {unseen[0][1]}. Check the unit."
        )


def _why_not(trial: Trial, by: User) -> str:
    try:
        return trial.why_not(by)
    except InputError as error:
        return str(error)


@transaction.atomic
def apply_batch(batch: Batch, *, source: str, way: str, note: str, by: User) -> Job:
    """Returns the job that forecasts those series again. `source` is for the audit trail."""
    cycle, lines = batch.cycle, batch.passing
    lock_open_cycle(cycle)
    if not lines and batch.refused:
        first = batch.refused[0]
        key = quoted(first.schedule.history.series.key)
        raise InputError(f"Nothing is saved, as every series is refused. {key}: {first.refusal}")
    if not lines:
        raise InputError("Nothing has changed: these are the planned values already.")
    if not note.strip():
        raise InputError("Planned values need a note: say where they come from.")
    rows = (
        row for one in lines for row in one.schedule.rows(one.changes, way=way, note=note, by=by)
    )
    Planned.objects.bulk_create(rows, batch_size=AT_ONCE)
    ids = [one.schedule.history.pk for one in lines]
    summary = f"{source} into {cycle}: {batch.value_count:,} values of {len(ids):,} series. {note}"
    audit.record(by=by, action="values planned", summary=summary)
    note_restated(cycle, ids, by, for_all=True)
    title = f"Forecasting {len(ids):,} series with their planned values"
    job = rerun(cycle, ids, title=title, by=by, with_totals=False)
    job.result_url += f"?{urlencode({'was': str(system_total(cycle))})}"
    job.save(update_fields=["result_url"])
    return job


def planned_rows(cycle: Cycle) -> Iterator[Row]:
    """What holds over the cycle's horizon, as a file to fill in."""
    yield "series", "period", *cycle.drivers
    periods = list(enumerate(cycle.dataset.timeline.isos(cycle.origin + 1, cycle.horizon)))
    for ids in batches(list(cycle.histories.order_by("pk").values_list("pk", flat=True)), AT_ONCE):
        for one in schedules_of(cycle, histories_with(cycle, ids)):
            for offset, period in periods:
                values = (one.holding(name, cycle.origin + 1 + offset) for name in cycle.drivers)
                yield one.history.series.key, period, *(None if isnan(v) else v for v in values)
