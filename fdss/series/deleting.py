"""A deleted dataset is hidden at once, and a job then removes its rows a few at a time."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import CASCADE, ForeignObjectRel, Model, Q, QuerySet, Sum
from django.http import Http404
from django.urls import reverse
from django.utils import timezone

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.jobs.models import Chunk, Job
from fdss.jobs.routines import Outcome, routine
from fdss.jobs.services import cancel_job, start_job
from fdss.series.models import Cycle, Dataset, History, Series, Upload
from fdss.series.pacing import ROWS_IN_A_TURN, turn

TURNS_IN_A_CHUNK = 20


def delete_dataset(dataset: Dataset, *, by: User) -> Job:
    parts = dataset.cycles.aggregate(size=Sum("size"))["size"] // ROWS_IN_A_TURN // TURNS_IN_A_CHUNK
    chunks = [remove.chunk(stage=at, deleted_id=dataset.pk) for at in range(parts)]
    chunks.append(remove.chunk(stage=parts, deleted_id=dataset.pk, is_last=True))
    with transaction.atomic():  # It locks this one row, so it cannot deadlock with a run.
        if not Dataset.objects.filter(pk=dataset.pk).update(deleted_at=timezone.now()):
            raise Http404
        audit.record(by=by, action="dataset deleted", summary=dataset.name)
        transaction.on_commit(lambda: _cancel_jobs(dataset.pk))
        back = reverse("series:datasets")
        return start_job(title=f"Deleting {dataset}", by=by, chunks=chunks, result_url=back)


@routine("dataset.remove", "Removing its history and forecasts", repeats=False)
def remove(job: Job, *, deleted_id: int, is_last: bool = False) -> Outcome:
    """It writes as it goes, and takes whatever is left, so it can stop anywhere and run again."""
    _cancel_jobs(deleted_id)
    cycles = Cycle.objects.filter(dataset=deleted_id)
    for cycle_id in cycles.values_list("pk", flat=True):
        for export in (Path(settings.MEDIA_ROOT) / "exports").glob(f"{cycle_id}-*"):
            export.unlink(missing_ok=True)
    for upload in Upload.objects.filter(dataset=deleted_id):
        upload.file.delete(save=False)
    for rows in islice(_turns(deleted_id), None if is_last else TURNS_IN_A_CHUNK):
        with turn(cycles):
            rows.only("pk").delete()
    return Outcome()


def _cancel_jobs(dataset_id: int) -> None:
    running = Job.objects.filter(state=Job.State.RUNNING)
    cycles = Cycle.objects.filter(dataset=dataset_id).values_list("pk", flat=True)
    uploads = Upload.objects.filter(dataset=dataset_id).values_list("pk", flat=True)
    ours = Q(arguments__cycle_id__in=list(cycles)) | Q(arguments__upload_id__in=list(uploads))
    for job in running.filter(pk__in=Chunk.objects.filter(ours, job__in=running).values("job")):
        cancel_job(job)


def _turns(dataset_id: int) -> Iterator[QuerySet[Any]]:
    """The bulk goes first, so that no deletion brings very many other rows with it."""
    cycles = list(Cycle.objects.filter(dataset=dataset_id).order_by("-number"))
    tables = [
        *(History.objects.filter(cycle=cycle) for cycle in cycles),
        *(rows for cycle in cycles for rows in _belonging_to(Cycle, cycle.pk)),
        Series.objects.filter(dataset=dataset_id),
        *_belonging_to(Dataset, dataset_id),
        Dataset.with_deleted.filter(pk=dataset_id),
    ]
    for rows in tables:
        while ids := list(rows.order_by().values_list("pk", flat=True)[:ROWS_IN_A_TURN]):
            yield rows.model._base_manager.filter(pk__in=ids)


def _belonging_to(model: type[Model], pk: int) -> Iterator[QuerySet[Any]]:
    for link in model._meta.get_fields(include_hidden=True):
        if isinstance(link, ForeignObjectRel) and link.on_delete is CASCADE:
            yield link.field.model._base_manager.filter(**{link.field.name: pk})
