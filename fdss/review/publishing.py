"""Freezing a cycle, and starting the job that opens the next."""

from functools import partial

from django.db import transaction
from django.utils import timezone

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.jobs.models import Chunk, Job
from fdss.jobs.services import start_job
from fdss.review.approvals import waiting_in
from fdss.review.steps.cycles import reveal, store_actuals
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle, Dataset, Upload
from fdss.series.samples import SAMPLES
from fdss.series.uploads import confirm_once
from fdss.tables.options import ReadOptions


def why_not_publish(cycle: Cycle) -> str:
    if Cycle.objects.filter(pk=cycle.pk, run__state=Job.State.RUNNING).exists():
        return "Forecasts are still being made. Publish once the run has ended."
    if count := waiting_in(cycle).count():
        are, them = ("request is", "it") if count == 1 else ("requests are", "them")
        return f"{count} {are} waiting for a manager. Approve or reject {them} first."
    return ""


@transaction.atomic
def publish(cycle: Cycle, *, by: User) -> None:
    lock_open_cycle(cycle)
    if refusal := why_not_publish(cycle):
        raise InputError(refusal)
    cycle.published_at, cycle.published_by = timezone.now(), by
    cycle.save(update_fields=["published_at", "published_by"])
    audit.record(by=by, action="cycle published", summary=str(cycle))


def confirm_actuals(upload: Upload, options: ReadOptions, *, keep_vanished: bool) -> Job:
    assert upload.dataset
    chunk = store_actuals.chunk(
        upload_id=upload.pk, options=options.to_json(), keep_vanished=keep_vanished
    )
    return confirm_once(upload, partial(_start_opening, upload.dataset, chunk, upload.by))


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
    return _start_opening(cycle.dataset, reveal.chunk(cycle_id=cycle.pk), by)


def _start_opening(dataset: Dataset, chunk: Chunk, by: User) -> Job:
    title = f"Opening the next cycle of {dataset}"
    return start_job(title=title, by=by, chunks=[chunk], result_url=dataset.get_absolute_url())
