"""Series' attributes, which later files update while published cycles keep their own."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db.models import Count, Q, QuerySet

from fdss.jobs.services import batches
from fdss.series.models import Attribute, Cycle, Dataset
from fdss.tables.reading import SeriesData

MOST_VALUES = 200  # An attribute with more values than this is found by searching instead.
NUMBER = re.compile(r"(\d+(?:\.\d+)?)")


@dataclass(frozen=True)
class AttributeChange:
    key: str
    name: str
    before: str
    after: str
    series_id: int
    replaces: int | None


def attributes_in(cycle: Cycle) -> QuerySet[Attribute]:
    return attributes_as_of(cycle).filter(dataset=cycle.dataset_id)


def attributes_as_of(cycle: Cycle) -> QuerySet[Attribute]:
    """To narrow down by series. Were the dataset named too, SQLite would go through all of it."""
    holding = Q(since__lte=cycle.edition) & (Q(until=None) | Q(until__gt=cycle.edition))
    return Attribute.objects.filter(holding)


def attribute_changes(dataset: Dataset, given: Iterable[SeriesData]) -> list[AttributeChange]:
    """Of known series. An attribute that a file leaves out or blank is kept."""
    ids = dict(dataset.series.values_list("key", "pk"))
    rows = dataset.attributes.filter(until=None).values_list("series", "name", "value", "pk")
    stored = {(series, name): (value, pk) for series, name, value, pk in rows.iterator()}
    return [
        AttributeChange(one.key, name, before, value, ids[one.key], replaces)
        for one in given
        if one.key in ids
        for name, value in one.attributes.items()
        for before, replaces in [stored.get((ids[one.key], name), ("", None))]
        if value != before
    ]


def change_attributes(dataset: Dataset, changes: Sequence[AttributeChange], edition: int) -> None:
    for batch in batches(changes, 2_000):
        Attribute.objects.filter(pk__in=[one.replaces for one in batch]).update(until=edition)
        Attribute.objects.bulk_create(
            Attribute(
                dataset=dataset,
                series_id=one.series_id,
                name=one.name,
                value=one.after,
                since=edition,
            )
            for one in batch
        )


def take_back_attributes(dataset: Dataset, edition: int) -> None:
    dataset.attributes.filter(since__gte=edition).delete()
    dataset.attributes.filter(until__gte=edition).update(until=None)


def refresh_filters(dataset: Dataset) -> None:
    holding = dataset.attributes.filter(until=None).exclude(name=dataset.price_attribute)
    counted = holding.values("name").annotate(count=Count("value", distinct=True))
    most = min(MOST_VALUES, dataset.series.count() - 1)  # An id for each series makes no groups.
    names = [row["name"] for row in counted.order_by("name") if 1 < row["count"] <= most]
    values = holding.exclude(value="").order_by().values_list("value", flat=True).distinct()
    dataset.filters = [(name, sorted(values.filter(name=name), key=_as_read)) for name in names]
    dataset.save(update_fields=["filters"])


def _as_read(value: str) -> tuple[list[str | float], str]:
    """The order in which people count and spell: 2 before 10, and “annex” before “Bay”."""
    parts = NUMBER.split(value.casefold())  # Every second one is a number.
    return [float(part) if at % 2 else part for at, part in enumerate(parts)], value


def attributes_by_series(cycle: Cycle, series_ids: Sequence[int]) -> dict[int, dict[str, str]]:
    found: dict[int, dict[str, str]] = {one: {} for one in series_ids}
    for ids in batches(series_ids, 5_000):
        rows = attributes_as_of(cycle).filter(series__in=ids)
        for series, name, value in rows.values_list("series", "name", "value"):
            found[series][name] = value
    return found
