"""Files that wait for a person to confirm how they were understood."""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone

from fdss.accounts.models import User
from fdss.series.models import Dataset, Upload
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
    known = upload.dataset.timeline if upload.dataset else None
    return read_file(Path(upload.file.path), replace(options, continues=known))


def discard_upload(upload: Upload) -> None:
    upload.file.delete(save=False)
    upload.delete()
