"""Opening a cycle, and the lock that keeps a published one frozen."""

from collections.abc import Sequence

from fdss.errors import InputError
from fdss.series.models import Attribute, Cycle, Dataset, History, Series
from fdss.tables import reading

ROWS_AT_ONCE = 2_000


def open_first_cycle(
    dataset: Dataset, histories: Sequence[reading.History], *, horizon: int
) -> Cycle:
    origin = max(history.end for history in histories)
    cycle = dataset.cycles.create(number=1, origin=origin, horizon=horizon)
    series = Series.objects.bulk_create(
        (Series(dataset=dataset, key=history.key) for history in histories), ROWS_AT_ONCE
    )
    pairs = list(zip(series, histories, strict=True))
    Attribute.objects.bulk_create(
        (
            Attribute(dataset=dataset, series=one, name=name, value=value)
            for one, history in pairs
            for name, value in history.attributes.items()
        ),
        ROWS_AT_ONCE,
    )
    History.objects.bulk_create(
        (
            History(cycle=cycle, series=one, start=history.start, values=history.values)
            for one, history in pairs
        ),
        ROWS_AT_ONCE,
    )
    return cycle


def lock_open_cycle(cycle: Cycle) -> None:
    """Every write to a cycle starts its transaction with this, and so does publishing.

    So a change is either wholly in the published cycle or refused, never lost in between.
    """
    if not Cycle.objects.select_for_update().filter(pk=cycle.pk, published_at=None):
        raise InputError(f"Cycle {cycle.number} is published, so it can no longer be changed.")
