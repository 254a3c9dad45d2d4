"""The events and holidays that hold in a cycle, and which series each one touches."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from django.db.models import Count, Q, QuerySet

from fdss.events.models import Event, Lesson
from fdss.jobs.services import batches
from fdss.series.attributes import attributes_by_series
from fdss.series.models import Cycle, Dataset
from fdss.tables.timeline import Timeline
from forecasting.arrays import Floats
from forecasting.context import Context
from forecasting.effects import known
from forecasting.effects.columns import Spans, spans_of
from forecasting.effects.events import shares_of
from forecasting.hierarchy.levels import BLANK


def events_in(cycle: Cycle) -> QuerySet[Event]:
    holding = Q(since__lte=cycle.number) & (Q(until=None) | Q(until__gt=cycle.number))
    return Event.objects.filter(holding, dataset=cycle.dataset_id)


def as_known(event: Event) -> known.Event:
    """Without a size: one that a person states is an adjustment, and is judged as one."""
    return known.Event(event.name, event.kind, event.first_day, event.last_day)


def as_planned(cycle: Cycle) -> Cycle:
    """Where a change would hold: for the latest cycle once it is published, that is the next."""
    if cycle.is_open or cycle.dataset.cycles.filter(number__gt=cycle.number).exists():
        return cycle
    following = copy(cycle)
    following.number += 1
    return following


@lru_cache(maxsize=64)
def spans_from(timeline: Timeline, period: int, count: int) -> Spans:
    context = Context(start=period, days_of=timeline.days if timeline.dated else None)
    return spans_of(context, timeline.frequency, 0, count)


def spans_ahead(cycle: Cycle) -> Spans:
    return spans_from(cycle.dataset.timeline, cycle.origin + 1, cycle.horizon)


def shares_ahead(cycle: Cycle, event: Event) -> Floats:
    """How much of each period that the cycle forecasts the event covers."""
    return spans_ahead(cycle).share_in(event.first_day, event.last_day)


def dip_ahead(cycle: Cycle, event: Event) -> Floats:
    """Likewise for the dip that may follow it."""
    is_dated = cycle.dataset.timeline.dated
    shares: Floats = shares_of([as_known(event)], spans_ahead(cycle), is_dated=is_dated)[1][0]
    return shares


def events_touching(cycle: Cycle, series_ids: Sequence[int]) -> list[Event]:
    """Any of these series."""
    if not (touching := Touching(cycle, series_ids)):
        return []
    each = attributes_by_series(cycle, series_ids).items()
    return list({event: None for pair in each for event in touching.events_of(*pair)})


def find_series_again(dataset: Dataset) -> None:
    """Series go when their file is taken back. When they come again, their events know them."""
    named = dataset.events.filter(names_series=True, until=None).annotate(count=Count("series"))
    rows = named.values_list("pk", "keys", "count")
    if lacking := {pk: keys for pk, keys, count in rows if count < len(keys)}:
        ids, link = dict(dataset.series.values_list("key", "pk")), Event.series.through
        links = [
            link(event_id=pk, series_id=ids[key])
            for pk, keys in lacking.items()
            for key in ids.keys() & keys
        ]
        link.objects.bulk_create(links, ignore_conflicts=True, batch_size=2_000)


class Touching:
    """For series that are loaded together."""

    def __init__(self, cycle: Cycle, series_ids: Sequence[int]) -> None:
        events = events_in(cycle)
        # By the columns that narrow them, and then by the values in those.
        self._narrowed: dict[tuple[str, ...], dict[tuple[str, ...], list[Event]]] = {}
        for event in events.filter(names_series=False):
            names, values = (tuple(pair[at] for pair in event.attributes) for at in (0, 1))
            self._narrowed.setdefault(names, {}).setdefault(values, []).append(event)
        self._named: dict[int, list[Event]] = defaultdict(list)
        for ids in batches(series_ids, 5_000):
            links = Event.series.through.objects.filter(series__in=ids, event__in=events)
            named = events.filter(pk__in=links.values("event")).defer("keys")
            by_id = {event.pk: event for event in named}
            for series, pk in links.values_list("series", "event"):
                if pk in by_id:  # Unless it was added between the two queries.
                    self._named[series].append(by_id[pk])

    def __bool__(self) -> bool:
        return bool(self._narrowed or self._named)

    def events_of(self, series_id: int, attributes: Mapping[str, str]) -> list[Event]:
        def has(name: str) -> str:
            return attributes.get(name) or BLANK

        found = [
            event
            for event in self._named.get(series_id, ())
            if all(has(name) == value for name, value in event.attributes)
        ]
        for names, by_values in self._narrowed.items():
            found += by_values.get(tuple(map(has, names)), ())
        return sorted(found, key=lambda event: (event.first_day, event.pk))


@dataclass(frozen=True)
class Calendars:
    """Whose holidays each series keeps."""

    usual: str = ""
    attribute: str = ""
    by_value: Mapping[str, str] | None = None

    @classmethod
    def of(cls, dataset: Dataset) -> Self:
        chosen = {value: code for value, code in dataset.holidays_of.items() if code}
        return cls(dataset.holidays, dataset.holidays_by, chosen)

    @classmethod
    def in_cycle(cls, cycle: Cycle) -> Self:
        if cycle.is_open:
            return cls.of(cycle.dataset)
        stored = Lesson.objects.filter(cycle=cycle).values_list("calendars", flat=True).first()
        return cls(**stored or {})

    def __bool__(self) -> bool:
        return bool(self.usual or (self.attribute and self.by_value))

    def code_for(self, attributes: Mapping[str, str]) -> str:
        return (self.by_value or {}).get(attributes.get(self.attribute, "")) or self.usual
