"""The routines that store a later file: as the next cycle, or in the one that is open."""

from collections.abc import Sequence
from typing import Any

from fdss.accounts import audit
from fdss.errors import InputError
from fdss.events.calendar import find_series_again
from fdss.events.products import needed_among
from fdss.forecasts.routines import chunks_to_forecast_again, continue_with_run, cycle_with
from fdss.jobs.models import Job
from fdss.jobs.routines import Outcome, routine
from fdss.jobs.services import add_chunks
from fdss.review import digest
from fdss.review.incoming import checked_update
from fdss.review.routines.looking_back import ADDING_UP, look_back_chunks
from fdss.series.amendments import amend_cycle
from fdss.series.attributes import change_attributes, refresh_filters
from fdss.series.cycles import lock_open_cycle, open_cycle
from fdss.series.joining import Join
from fdss.series.models import Cycle, Upload
from fdss.series.precedents import remember_reading
from fdss.series.samples import SAMPLES
from fdss.series.updates import Update, update_with
from fdss.series.uploads import read_upload
from fdss.tables.options import ReadOptions
from fdss.tables.reading import SeriesData
from fdss.workbench.adjusting.carrying import carry_into
from fdss.workbench.adjusting.process import hold_steps
from fdss.workbench.adjusting.sizings import withdraw_outdated
from fdss.workbench.adjusting.states import note_restated

MAILING = ADDING_UP + 1


@routine("cycle.store-actuals", "Storing the new actuals", acts=True)
def store_actuals(
    job: Job,
    *,
    upload_id: int,
    options: dict[str, Any],
    keep_vanished: bool,
    confirm_series: bool = False,
    join: str | None = None,
    cycle_id: int | None = None,
) -> Outcome:
    """`cycle_id` is the cycle that was open when the file was confirmed, if any."""
    upload = Upload.objects.filter(pk=upload_id).first()
    if upload is None or upload.dataset is None:
        raise InputError("The uploaded file has been discarded. Upload it again.")
    last, reading = upload.dataset.latest_cycle, read_upload(upload, ReadOptions.from_json(options))
    update = checked_update(last, reading, Join(join) if join else None)
    if update.overlap_question:
        raise InputError(
            f"{update.overlap_question} Choose in the preview, or send join=new, add or replace."
        )
    if update.question and not confirm_series and not update.changes_nothing:
        raise InputError(
            f"{update.question} If so, say so in the preview, or send confirm_series=true."
        )
    upload.amends = update.origin == last.origin and (last.is_open or last.pk == cycle_id)

    def save() -> None:
        if update.changes_nothing:  # Or a nightly load would fill the disk with copies.
            upload.file.delete(save=False)
        elif upload.amends:
            upload.cycle = _amend(last, update, upload, job)
        elif update.changes_values:
            needed = set(needed_among(last, update.vanished))
            kept = [one for one in update.vanished if keep_vanished or one.key in needed]
            upload.cycle = _open_after(last, update, update.histories + kept, job)
        else:  # Attributes alone open no cycle, and hold from the next.
            change_attributes(last.dataset, update.attributes, last.edition + 1)
            refresh_filters(last.dataset)
        if upload.cycle:
            update.drivers.withdraw_plans(upload.cycle, upload, job.started_by)
            upload.reading_before = remember_reading(last.dataset, options, reading)
        upload.is_stored, upload.job = True, job
        upload.save()

    return Outcome(save)


@routine("cycle.reveal-sample", "Storing the new actuals", acts=True)
def reveal(job: Job, *, cycle_id: int) -> Outcome:
    last = cycle_with(cycle_id)
    update = update_with(last, SAMPLES[last.dataset.sample].after(last.origin))

    def save() -> None:
        cycle = _open_after(last, update, update.histories + update.vanished, job)
        update.drivers.withdraw_plans(cycle, None, job.started_by)

    return Outcome(save)


def _amend(cycle: Cycle, update: Update, upload: Upload, job: Job) -> Cycle:
    lock_open_cycle(cycle)
    _check_unchanged(cycle)
    ids = amend_cycle(cycle, update, upload)
    find_series_again(cycle.dataset)
    note_restated(cycle, ids, job.started_by, for_all=True)
    audit.record(by=job.started_by, action="cycle amended", summary=f"{cycle}: {upload}")
    if ids or update.attributes:
        add_chunks(job, chunks_to_forecast_again(cycle, ids) + look_back_chunks(cycle))
        Cycle.objects.filter(pk=cycle.pk).update(run=job)
    return cycle


def _open_after(last: Cycle, update: Update, histories: Sequence[SeriesData], job: Job) -> Cycle:
    if Cycle.objects.select_for_update(no_key=True).get(pk=last.pk).is_open:
        raise InputError(f"Cycle {last.number} is still open. A manager has to publish it first.")
    if last.dataset.cycles.filter(number__gt=last.number).exists():
        raise InputError(f"Someone else has opened cycle {last.number + 1} in the meantime.")
    _check_unchanged(last)
    change_attributes(last.dataset, update.attributes, last.edition + 1)
    cycle = open_cycle(last.dataset, histories, last.edition + 1)
    find_series_again(last.dataset)
    carry_into(cycle, last)
    withdraw_outdated(cycle, job.started_by)
    hold_steps(cycle, last)
    audit.record(by=job.started_by, action="cycle opened", summary=str(cycle))
    continue_with_run(job, cycle)
    add_chunks(job, look_back_chunks(cycle))
    if digest.recipients(cycle):
        add_chunks(job, [mail_digest.chunk(stage=MAILING, cycle_id=cycle.pk)])
    return cycle


def _check_unchanged(cycle: Cycle) -> None:
    if not Cycle.objects.filter(pk=cycle.pk, edition=cycle.edition).exists():
        raise InputError("Another file was stored while this one was being read. Retry it.")


@routine("cycle.mail", "Sending the digest", repeats=False, optional=True)
def mail_digest(job: Job, *, cycle_id: int) -> Outcome:
    digest.send_digest(cycle_with(cycle_id))
    return Outcome()
