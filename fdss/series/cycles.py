"""Opening a cycle, and the lock that keeps a published one frozen."""

from collections.abc import Sequence
from typing import TypeVar

from django.db.models import Model, QuerySet

from fdss.errors import InputError
from fdss.jobs.services import batches
from fdss.series.attributes import refresh_filters
from fdss.series.drivers import save_drivers
from fdss.series.models import Attribute, Cycle, Dataset, History, Series
from fdss.tables import reading

M = TypeVar("M", bound=Model)

ROWS_AT_ONCE = 2_000


class ThinnedError(InputError):
    def __init__(self, cycle: Cycle) -> None:
        super().__init__(
            f"Cycle {cycle.number} has been thinned out, and what this needs is no longer kept. "
            "Its forecasts, adjustments and exports are."
        )
        self.cycle = cycle


def open_cycle(
    dataset: Dataset, histories: Sequence[reading.SeriesData], edition: int = 0
) -> Cycle:
    """The dataset's next."""
    cycle = dataset.cycles.create(
        number=dataset.cycles.count() + 1,
        origin=max(history.end for history in histories),
        horizon=dataset.horizon,
        size=len(histories),
        edition=edition,
        drivers=list(dict.fromkeys(name for history in histories for name in history.drivers)),
    )
    add_histories(cycle, histories)
    return cycle


def add_histories(cycle: Cycle, histories: Sequence[reading.SeriesData]) -> list[int]:
    """Returns their ids."""
    ids, added = dict(cycle.dataset.series.values_list("key", "pk")), []
    for batch in batches(histories, ROWS_AT_ONCE):
        ids |= _add_series(cycle, [one for one in batch if one.key not in ids])
        rows = History.objects.bulk_create(
            History(cycle_id=cycle.pk, series_id=ids[one.key], start=one.start, values=one.values)
            for one in batch
        )
        save_drivers({row.pk: one.drivers for row, one in zip(rows, batch, strict=True)})
        added += [row.pk for row in rows]
    refresh_filters(cycle.dataset)
    return added


def _add_series(cycle: Cycle, new: Sequence[reading.SeriesData]) -> dict[str, int]:
    ours = {"dataset_id": cycle.dataset_id}
    series = Series.objects.bulk_create(Series(**ours, key=one.key) for one in new)
    Attribute.objects.bulk_create(
        Attribute(**ours, series_id=one.pk, name=name, value=value, since=cycle.edition)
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


def lock_cycle(cycle: Cycle) -> None:
    """For what is only worked out from a cycle, and so may be written once it is published."""
    if any(
        one.thinned_at for one in Cycle.objects.select_for_update(no_key=True).filter(pk=cycle.pk)
    ):
        raise ThinnedError(cycle)
