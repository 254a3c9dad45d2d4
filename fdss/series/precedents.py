"""What a dataset remembers of how its files were read."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from fdss.jobs.models import Chunk
from fdss.series.models import Dataset
from fdss.tables.errors import ReadError
from fdss.tables.options import NO_COLUMN, ReadOptions
from fdss.tables.precedent import NO_PRECEDENT, Precedent
from fdss.tables.reader import read_file
from fdss.tables.reading import Reading


def precedent_of(dataset: Dataset) -> Precedent:
    if dataset.precedent is None:
        dataset.precedent = _of_the_first_file(dataset).to_json()
        dataset.save(update_fields=["precedent"])
    return replace(
        Precedent.from_json(dataset.precedent),
        keys=frozenset(dataset.series.values_list("key", flat=True)),
        drivers=dataset.latest_cycle.drivers,
        last_period=dataset.latest_cycle.origin,
    )


def remembered_options(dataset: Dataset) -> dict[str, Any]:
    """The typed choices that the precedent does not hold in its more lenient way."""
    held = _in_a_precedent(dataset.read_options)
    return {name: value for name, value in dataset.read_options.items() if name not in held}


def remember_reading(dataset: Dataset, options: dict[str, Any], reading: Reading) -> dict[str, Any]:
    """Returns the dataset's fields as they were, for when the file is taken back."""
    before = {"read_options": dataset.read_options, "precedent": dataset.precedent}
    now = {"read_options": options, "precedent": reading.precedent.to_json()}
    if (calendar := reading.timeline.to_json()) != dataset.timeline.to_json():  # A 53rd week.
        before["calendar"], now["calendar"] = dataset.calendar, calendar
    Dataset.objects.filter(pk=dataset.pk).update(**now)
    return before


def _in_a_precedent(options: dict[str, Any]) -> dict[str, Any]:
    parts = NO_PRECEDENT.to_json()
    return {
        name: one
        for name, one in options.items()
        if name in parts and (name, one) != ("series_columns", [NO_COLUMN])
    }


def _of_the_first_file(dataset: Dataset) -> Precedent:
    """0.1.0 kept only the typed choices, so the file that made the dataset is read once more."""
    found = Precedent(plain_periods=not dataset.sample)
    if upload := dataset.uploads.filter(is_stored=True).exclude(file="").order_by("pk").first():
        chunk = Chunk.objects.filter(job=upload.job_id, routine="run.store-upload").first()
        typed = chunk.arguments["options"] if chunk else dataset.read_options
        with suppress(ReadError):  # The series' keys will still find their columns.
            options = replace(ReadOptions.from_json(typed), precedent=found, as_written=True)
            found = read_file(Path(upload.file.path), options).precedent
    return replace(found, **_in_a_precedent(dataset.read_options))
