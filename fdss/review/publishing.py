"""Freezing a cycle, and starting the job that opens the next."""

from django.db import transaction
from django.utils import timezone

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.jobs.models import Job
from fdss.jobs.services import start_job
from fdss.review.approvals import waiting_in
from fdss.review.steps.cycles import reveal, store_actuals
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle, Upload
from fdss.series.samples import SAMPLES
from fdss.tables.options import ReadOptions


def why_not_publish(cycle: Cycle) -> str:
    if Cycle.objects.filter(pk=cycle.pk, run__state=Job.State.RUNNING).exists():
        return "Forecasts are still being made. Publish once the run has ended."
    if count := waiting_in(cycle).count():
        are = "request is" if count == 1 else "requests are"
        return f"{count} {are} waiting for a manager. Approve or reject them first."
    return ""


@transaction.atomic
def publish(cycle: Cycle, *, by: User) -> None:
    lock_open_cycle(cycle)
    if refusal := why_not_publish(cycle):
        raise InputError(refusal)
    cycle.published_at, cycle.published_by = timezone.now(), by
    cycle.save(update_fields=["published_at", "published_by"])
    audit.record(by=by, action="cycle published", summary=str(cycle))


@transaction.atomic
def confirm_actuals(upload: Upload, options: ReadOptions, *, keep_vanished: bool) -> Job:
    """A second confirmation, as from a double click, gets the first one's job."""
    upload = Upload.objects.select_for_update().get(pk=upload.pk)
    if upload.job and (upload.job.is_running or upload.is_stored):
        return upload.job
    chunk = store_actuals.chunk(
        upload_id=upload.pk, options=options.to_json(), keep_vanished=keep_vanished
    )
    assert upload.dataset
    title, back = f"Opening the next cycle of {upload.dataset}", upload.dataset.get_absolute_url()
    upload.job = start_job(title=title, by=upload.by, chunks=[chunk], result_url=back)
    upload.save()
    return upload.job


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
    title = f"Opening the next cycle of {cycle.dataset}"
    chunk = reveal.chunk(cycle_id=cycle.pk)
    return start_job(
        title=title, by=by, chunks=[chunk], result_url=cycle.dataset.get_absolute_url()
    )
