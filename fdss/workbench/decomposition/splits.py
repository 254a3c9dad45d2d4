"""A series' decomposition into volume × rate, worked out on a cycle's history."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import transaction

from fdss.accounts import audit
from fdss.complexity.inputs import Inputs, inputs_for
from fdss.errors import InputError
from fdss.series.cycles import lock_open_cycle
from fdss.tables.errors import ReadError
from fdss.tables.lists.pairs import aligned
from fdss.tables.options import ReadOptions
from fdss.tables.reader import read_file
from fdss.tables.reading import SeriesData, quoted
from fdss.tables.timeline import Timeline
from fdss.workbench.decomposition.markets import Market, estimated, markets_of, total_of
from fdss.workbench.models import Decomposition
from fdss.workbench.task import Task
from forecasting.decomposition import FEWEST, Decomposed, decompose
from forecasting.decomposition_wording import Names
from forecasting.knowledge import CausalForces, Form, Knowledge


def decomposition_of(task: Task) -> Decomposition | None:
    return task.series.decompositions.filter(cycle__number__lte=task.cycle.number).last()


def worked_out(task: Task, split: Decomposition) -> Decomposed:
    """Raises InputError where the two series do not fit together."""
    if task.is_stale:
        raise InputError(f"This series ends in {task.last_period_name}, before the cycle's origin.")
    dataset, total = task.cycle.dataset, relevant_history(task)
    return decompose(
        *aligned(total, _volume(task, split, total), dataset.timeline, fewest=FEWEST),
        dataset.frequency,
        horizon=task.cycle.horizon,
        stated=(
            _stated(split.volume_forces, split.volume_form),
            _stated(split.rate_forces, split.rate_form),
        ),
        season_length=dataset.season_length,
    )


def names_in(task: Task, split: Decomposition) -> Names:
    total, key = quoted(task.series.key), quoted(split.volume_key)
    if split.volume_is_total:
        market = _market(task, split) or f"the total for its {split.volume_key}"
        return Names.of_share(total, str(market))
    is_uploaded = split.volume_start is not None
    return Names.of_rate(total, f"the uploaded volume {key}" if is_uploaded else key)


def relevant_history(task: Task) -> SeriesData:
    """What the system forecast is made from, with its gaps estimated."""
    return as_history(task.inputs, task.inputs.prepared.offset)


def as_history(inputs: Inputs, skipped: int = 0) -> SeriesData:
    history = inputs.history
    values = estimated(inputs)[skipped : len(history.values)]
    return SeriesData(history.series.key, {}, history.start + skipped, values)


def save_decomposition(task: Task, split: Decomposition) -> None:
    worked_out(task, split)
    with transaction.atomic():
        lock_open_cycle(task.cycle)
        split.save()
        audit.record(by=split.by, action="series decomposed", summary=f"{split} in {task.cycle}")


def uploaded_volume(name: str, data: bytes, timeline: Timeline) -> SeriesData:
    """Named after the file, since a column's heading is often only “Quantity” or “Value”."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "volume"
        path.write_bytes(data)
        try:
            reading = read_file(path, ReadOptions(subtotals="keep"))
        except ReadError as error:
            raise InputError(
                f"{error.plain} Use a file with a period and a value column."
            ) from None
    if len(reading.series) > 1:
        raise InputError(
            f"The file has {len(reading.series):,} series. It should have the volume alone."
        )
    if reading.timeline != timeline:
        raise InputError(
            f"The file's periods ({reading.timeline.frequency}) are not those of this dataset, "
            f"such as {timeline.iso(0)}."
        )
    return replace(reading.series[0], key=name)


def _stated(forces: str, form: str) -> Knowledge:
    return Knowledge(CausalForces(forces), functional_form=Form(form) if form else None)


def _market(task: Task, split: Decomposition) -> Market | None:
    return next((one for one in markets_of(task) if one.attribute == split.volume_key), None)


def _volume(task: Task, split: Decomposition, total: SeriesData) -> SeriesData:
    if split.volume_is_total:
        return _market_volume(task, split, total)
    if split.volume_start is not None:
        return SeriesData(split.volume_key, {}, split.volume_start, split.volume_values)
    others = task.cycle.histories.exclude(pk=task.history.pk).select_related("series")
    for inputs in inputs_for(task.cycle, list(others.filter(series__key=split.volume_key))):
        return as_history(inputs)
    raise InputError(f"There is no other series {quoted(split.volume_key)} in this dataset.")


def _market_volume(task: Task, split: Decomposition, total: SeriesData) -> SeriesData:
    if (market := _market(task, split)) is None:
        raise InputError(f"This series has no {split.volume_key} in this cycle.")
    if not market.histories(task.cycle).exclude(pk=task.history.pk).exists():
        raise InputError(f"This series is the only one in {market}. Choose another volume.")
    values = total_of(market.members(task.cycle), total.start, len(total.values))
    return SeriesData(f"Total of {market.value or 'all series'}", {}, total.start, values)
