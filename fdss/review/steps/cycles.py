"""The steps that open a later cycle, and look back from it."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from fdss.accounts import audit
from fdss.errors import InputError
from fdss.forecasts.steps import SUMMING_UP, continue_with_run, cycle_with, history_ids
from fdss.guidance.models import ValueAdded
from fdss.guidance.track_record import added, sums_of
from fdss.jobs.models import Job
from fdss.jobs.services import add_chunks, batches, outputs
from fdss.jobs.steps import Failures, Outcome, step
from fdss.review import digest
from fdss.review.hindsight import POINT, Lookback, points_of
from fdss.review.models import Alert
from fdss.series.cycles import histories_with, open_cycle
from fdss.series.models import Cycle, Dataset, Upload
from fdss.series.samples import SAMPLES
from fdss.series.updates import update_from, update_with
from fdss.series.uploads import read_upload
from fdss.tables.options import ReadOptions
from fdss.tables.reading import History
from fdss.workbench.judgments import resolved_by
from fdss.workbench.models import Judgment
from fdss.workbench.past import published_before

LOOKING_BACK, ADDING_UP, MAILING = range(SUMMING_UP + 1, SUMMING_UP + 4)
LOOKED_AT_ONCE = 500


@step("cycle.store-actuals", "Storing the new actuals")
def store_actuals(
    job: Job, *, upload_id: int, options: dict[str, Any], keep_vanished: bool
) -> Outcome:
    upload = Upload.objects.filter(pk=upload_id).first()
    if upload is None or upload.dataset is None:
        raise InputError("The uploaded file has been discarded. Upload it again.")
    last = upload.dataset.latest_cycle
    update = update_from(last, read_upload(upload, ReadOptions.from_json(options)))

    def save() -> None:
        if update.changes_nothing:  # Or a nightly load would fill the disk with copies.
            upload.file.delete(save=False)
        else:
            _open_after(last, update.histories + update.vanished * keep_vanished, job)
            Dataset.objects.filter(pk=last.dataset_id).update(read_options=options)
        Upload.objects.filter(pk=upload_id).update(is_stored=True)

    return Outcome(save)


@step("cycle.reveal-sample", "Storing the new actuals")
def reveal(job: Job, *, cycle_id: int) -> Outcome:
    last = cycle_with(cycle_id)
    update = update_with(last, SAMPLES[last.dataset.sample].after(last.origin))
    return Outcome(lambda: _open_after(last, update.histories + update.vanished, job))


def _open_after(last: Cycle, histories: Sequence[History], job: Job) -> None:
    if Cycle.objects.select_for_update(no_key=True).get(pk=last.pk).is_open:
        raise InputError(f"Cycle {last.number} is still open. A manager has to publish it first.")
    if last.dataset.cycles.filter(number__gt=last.number).exists():
        raise InputError(f"Someone else has opened cycle {last.number + 1} in the meantime.")
    cycle = open_cycle(last.dataset, histories)
    audit.record(by=job.started_by, action="cycle opened", summary=str(cycle))
    continue_with_run(job, cycle)
    chunks = [
        look_back.chunk(stage=LOOKING_BACK, cycle_id=cycle.pk, ids=batch)
        for batch in batches(history_ids(cycle), LOOKED_AT_ONCE)
    ]
    chunks.append(add_up.chunk(stage=ADDING_UP, cycle_id=cycle.pk))
    if digest.recipients(cycle):
        chunks.append(mail_digest.chunk(stage=MAILING, cycle_id=cycle.pk))
    add_chunks(job, chunks)


@step("cycle.look-back", "Comparing earlier forecasts with the actuals")
def look_back(job: Job, *, cycle_id: int, ids: list[int]) -> Outcome:
    cycle, failures = cycle_with(cycle_id), Failures()
    histories = histories_with(cycle, ids, "forecast")
    past = published_before(cycle, [history.series_id for history in histories])
    points: list[tuple[object, ...]] = []
    alerts: list[Alert] = []
    for history in histories:
        with failures.catch(history.series.key):
            points += points_of(history, own := past[history.series_id])
            if own and hasattr(history, "forecast"):
                found = Lookback(history.forecast, own, cycle.dataset.timeline.name).findings()
                alerts += [
                    Alert(
                        cycle=cycle,
                        history=history,
                        kind=kind,
                        severity=abs(one.size),
                        finding=vars(one),
                    )
                    for kind, one in found.items()
                ]
    judgments = resolved_by(histories)

    def save() -> None:
        Alert.objects.bulk_create(alerts)
        Judgment.objects.bulk_update(judgments, ["actual"])

    sums = sums_of(pd.DataFrame(points, columns=list(POINT))) if points else {}
    return Outcome(save, sums, failures)


@step("cycle.add-up", "Comparing earlier forecasts with the actuals")
def add_up(job: Job, *, cycle_id: int) -> Outcome:
    sums = added(outputs(job, stage=LOOKING_BACK))
    return Outcome(ValueAdded(cycle=cycle_with(cycle_id), sums=sums).save)


@step("cycle.mail", "Sending the digest")
def mail_digest(job: Job, *, cycle_id: int) -> Outcome:
    digest.send_digest(cycle_with(cycle_id))
    return Outcome()
