"""Opening a cycle, and the lock that keeps a published one frozen."""

from collections.abc import Sequence
from typing import TypeVar

from django.db.models import Count, Model, QuerySet

from fdss.errors import InputError
from fdss.jobs.services import batches
from fdss.series.models import Attribute, Cycle, Dataset, History, Series
from fdss.tables import reading

M = TypeVar("M", bound=Model)

ROWS_AT_ONCE = 2_000
MOST_VALUES = 200  # An attribute with more values than this is found by searching instead.


def open_cycle(dataset: Dataset, histories: Sequence[reading.History]) -> Cycle:
    """The dataset's next. A known series keeps its attributes, which published cycles show too."""
    origin = max(history.end for history in histories)
    number = dataset.cycles.count() + 1
    cycle = dataset.cycles.create(
        number=number, origin=origin, horizon=dataset.horizon, size=len(histories)
    )
    ids = dict(dataset.series.values_list("key", "pk"))
    for batch in batches(histories, ROWS_AT_ONCE):
        ids |= _add_series(dataset, [one for one in batch if one.key not in ids])
        History.objects.bulk_create(
            History(cycle_id=cycle.pk, series_id=ids[one.key], start=one.start, values=one.values)
            for one in batch
        )
    dataset.filters = _filters(dataset, len(ids))
    dataset.save(update_fields=["filters"])
    return cycle


def _filters(dataset: Dataset, series: int) -> list[tuple[str, list[str]]]:
    counted = dataset.attributes.values("name").annotate(count=Count("value", distinct=True))
    most = min(MOST_VALUES, series - 1)  # An id for each series makes no groups.
    names = [row["name"] for row in counted.order_by("name") if 1 < row["count"] <= most]
    values = dataset.attributes.exclude(value="").order_by("value").values_list("value", flat=True)
    return [(name, list(values.filter(name=name).distinct())) for name in names]


def _add_series(dataset: Dataset, new: Sequence[reading.History]) -> dict[str, int]:
    series = Series.objects.bulk_create(Series(dataset_id=dataset.pk, key=one.key) for one in new)
    Attribute.objects.bulk_create(
        Attribute(dataset_id=dataset.pk, series_id=one.pk, name=name, value=value)
        for one, history in zip(series, new, strict=True)
        for name, value in history.attributes.items()
    )
    return {one.key: one.pk for one in series}


def up_to(cycle: Cycle, rows: QuerySet[M]) -> QuerySet[M]:
    """Those made in this cycle or in an earlier one of its dataset."""
    return rows.filter(cycle__dataset=cycle.dataset_id, cycle__number__lte=cycle.number)


def histories_with(cycle: Cycle, ids: Sequence[int], *related: str) -> list[History]:
    """By id alone: just after an upload, PostgreSQL takes the cycle for small and would scan it."""
    rows = History.objects.filter(pk__in=ids).select_related("series", *related).order_by("pk")
    for history in rows:
        history.cycle = cycle
    return list(rows)


def lock_open_cycle(cycle: Cycle) -> None:
    """Every write to a cycle starts its transaction with this, and so does publishing.

    So a change is either wholly in the published cycle or refused, never lost in between.
    """
    if not Cycle.objects.select_for_update(no_key=True).filter(pk=cycle.pk, published_at=None):
        raise InputError(f"Cycle {cycle.number} is published, so it can no longer be changed.")
