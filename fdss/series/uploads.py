"""Files that wait for a person to confirm how they were understood."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone

from fdss.accounts.models import User
from fdss.jobs.models import Job
from fdss.series.models import Dataset, Upload
from fdss.series.precedents import precedent_of
from fdss.tables.errors import ReadError
from fdss.tables.options import ReadOptions
from fdss.tables.reader import read_file
from fdss.tables.reading import Reading

ABANDONED_AFTER = timedelta(days=7)


def receive_upload(
    file: "UploadedFile[bytes]", *, by: User, adds_to: Dataset | None = None
) -> Upload:
    for old in Upload.objects.filter(is_stored=False, at__lt=timezone.now() - ABANDONED_AFTER):
        discard_upload(old)
    return Upload.objects.create(file=file, name=(file.name or "")[-255:], by=by, dataset=adds_to)


def read_upload(upload: Upload, options: ReadOptions) -> Reading:
    if dataset := upload.dataset:
        options = replace(options, continues=dataset.timeline, precedent=precedent_of(dataset))
    try:
        return read_file(Path(upload.file.path), options)
    except ReadError as error:
        error.name_fields()
        raise


def discard_upload(upload: Upload) -> None:
    upload.file.delete(save=False)
    upload.delete()


@transaction.atomic
def confirm_once(upload: Upload, start: Callable[[], Job]) -> Job:
    """A second confirmation, as from a double click, gets the first one's job."""
    upload = Upload.objects.select_for_update().get(pk=upload.pk)
    if upload.job and (upload.job.is_running or upload.is_stored):
        return upload.job
    upload.job = start()
    upload.save()
    return upload.job
