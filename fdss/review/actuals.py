"""Starting the jobs that store new actuals, and taking a wrong file back."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.complexity.models import Statement
from fdss.errors import InputError
from fdss.events.models import ProductPlan
from fdss.forecasts.results import recount
from fdss.forecasts.runs import rerun
from fdss.jobs.models import Chunk, Job
from fdss.jobs.services import add_chunks, cancel_job, start_job
from fdss.review.publishing import publish
from fdss.review.routines.cycles import reveal, store_actuals
from fdss.review.routines.looking_back import look_back_again, look_back_chunks
from fdss.series.amendments import forget_edition, histories_added_by, take_back_amendment
from fdss.series.cycles import lock_open_cycle
from fdss.series.joining import Join
from fdss.series.models import Correction, Cycle, Dataset, Planned, Upload
from fdss.series.samples import SAMPLES
from fdss.series.uploads import confirm_once
from fdss.tables.options import ReadOptions
from fdss.workbench.adjusting.states import ConflictError, note_restated
from fdss.workbench.models import Adjustment, Judgment


def confirm_actuals(
    upload: Upload,
    options: ReadOptions,
    *,
    keep_vanished: bool,
    confirm_series: bool,
    join: Join | None,
) -> Job:
    assert upload.dataset
    last = upload.dataset.latest_cycle
    chunk = store_actuals.chunk(
        upload_id=upload.pk,
        options=options.to_json(),
        keep_vanished=keep_vanished,
        confirm_series=confirm_series,
        join=join,
        cycle_id=last.pk if last.is_open else None,
    )
    return confirm_once(upload, partial(_start_storing, last, chunk, upload.by))


def can_advance(cycle: Cycle) -> bool:
    sample = SAMPLES.get(cycle.dataset.sample)
    return sample is not None and any(one.end > cycle.origin for one in sample.after(cycle.origin))


@transaction.atomic
def advance_sample(cycle: Cycle, *, by: User) -> Job:
    """Publishes the cycle if it is still open, and reveals one held-back period."""
    if not can_advance(cycle):
        raise InputError("This dataset has no held-back periods to reveal.")
    if cycle.is_open:
        if not by.can_manage:
            raise InputError("A manager has to publish this cycle first.")
        publish(cycle, by=by)
    return _start_storing(cycle, reveal.chunk(cycle_id=cycle.pk), by)


def _start_storing(last: Cycle, chunk: Chunk, by: User) -> Job:
    dataset = last.dataset
    title = f"Adding to {last}" if last.is_open else f"Opening the next cycle of {dataset}"
    return start_job(title=title, by=by, chunks=[chunk], result_url=dataset.get_absolute_url())


def look_back(cycle: Cycle, *, by: User, result_url: str) -> Job:
    chunks, title = [look_back_again.chunk(cycle_id=cycle.pk)], f"Value added in {cycle.dataset}"
    return start_job(title=title, by=by, chunks=chunks, result_url=result_url)


@dataclass(frozen=True)
class Retreat:
    """What taking back the latest file of an open cycle would do."""

    cycle: Cycle
    upload: Upload | None  # 0.1.0 did not record which file opened a cycle.

    @property
    def removes_the_cycle(self) -> bool:
        return not (self.upload and self.upload.amends)

    @cached_property
    def work_lost(self) -> Counter[int]:
        """By person: adjustments, statements, corrections and planned values in what would go."""
        entered: list[QuerySet[Any]] = [
            Adjustment.objects.filter(history__cycle=self.cycle).exclude(
                way=Adjustment.Way.CARRIED
            ),
            Statement.objects.filter(cycle=self.cycle),
            Correction.objects.filter(cycle=self.cycle),
            Planned.objects.filter(cycle=self.cycle).exclude(way=Planned.Way.ACTUALS),
            ProductPlan.objects.filter(cycle=self.cycle),
        ]
        paths = "history", *["series__histories"] * 4
        if self.upload and self.upload.amends:
            added = set(histories_added_by(self.upload))
            pairs = (
                rows.values_list("by", path) for rows, path in zip(entered, paths, strict=True)
            )
            return Counter(by for rows in pairs for by, history in rows if history in added)
        return Counter(by for rows in entered for by in rows.values_list("by", flat=True))

    @property
    def changes_lost(self) -> int:
        return self.work_lost.total()

    def why_not(self, user: User) -> str:
        if not user.can_manage and set(self.work_lost) - {user.pk}:
            return "Colleagues' work would go with it, so only a manager can take it back."
        return ""


def retreat_in(cycle: Cycle) -> Retreat | None:
    # By "job" alone, they would come in the jobs' own order, which is the newest first.
    in_order = cycle.uploads.order_by("amends", F("job_id").asc(nulls_first=True), "pk")
    retreat = Retreat(cycle, in_order.last())
    is_first_file = retreat.removes_the_cycle and cycle.number == 1
    return retreat if cycle.is_open and not is_first_file else None


@transaction.atomic
def take_back(cycle: Cycle, *, edition: int, by: User) -> Job | None:
    """`edition` is the one that the person saw. Returns the job that forecasts again, if any."""
    lock_open_cycle(cycle)
    cycle.refresh_from_db(fields=["edition", "drivers"])
    if (retreat := retreat_in(cycle)) is None or edition != cycle.edition:
        raise ConflictError("That file is no longer this cycle's latest, so nothing is taken back.")
    if refusal := retreat.why_not(by):
        raise InputError(refusal)
    upload, job = retreat.upload, None
    audit.record(by=by, action="upload taken back", summary=f"{cycle}: {upload or 'its file'}")
    if upload and upload.amends:
        job = _unamend(cycle, upload, by)
    else:
        _remove(cycle)
    if upload:
        Dataset.objects.filter(pk=cycle.dataset_id).update(**upload.reading_before or {})
        transaction.on_commit(partial(upload.file.delete, save=False))
        upload.delete()
    return job


def _unamend(cycle: Cycle, upload: Upload, by: User) -> Job:
    ids = take_back_amendment(cycle, upload)
    recount(cycle)
    cycle.refresh_from_db(fields=["edition", "size"])
    note_restated(cycle, ids, by, for_all=True)
    job = rerun(cycle, ids, title=f"Taking {upload} back", by=by)
    add_chunks(job, look_back_chunks(cycle))
    return job


def _remove(cycle: Cycle) -> None:
    if cycle.run:
        cancel_job(cycle.run)
    Cycle.objects.filter(pk=cycle.pk).delete()
    forget_edition(cycle)
    origin = cycle.dataset.cycles.latest("number").origin
    judged = Judgment.objects.filter(history__cycle__dataset=cycle.dataset_id, period__gt=origin)
    judged.update(actual=None)
