"""The calendar's page: which events are listed, and where they lie on its timeline."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from django.db.models import Q

from fdss.display.numbers import whole_number
from fdss.events.calendar import Calendars, as_planned, events_in, events_touching, spans_ahead
from fdss.events.models import Event
from fdss.planning.events.days import date_of, day_name
from fdss.series.models import Cycle
from fdss.workbench.worklist.selection import Selection
from forecasting.effects.calendars import calendar_title, holidays_between

SERIES_LOOKED_AT, HOLIDAYS_LISTED, DAYS_OF_HOLIDAYS = 4_000, 12, 366


def series_asked_for(cycle: Cycle, series_id: str, selection: Selection) -> list[int] | None:
    """As the link from a series' or a total's page gives them. None for all."""
    if (asked := whole_number(series_id)) is not None:
        return list(cycle.dataset.series.filter(pk=asked).values_list("pk", flat=True))
    if not selection.is_filtered:
        return None
    return list(selection.of(cycle).values_list("history__series", flat=True)[:SERIES_LOOKED_AT])


def listed_ids(cycle: Cycle, search: str, series: list[int] | None) -> tuple[list[int], list[int]]:
    """The coming events with the next first, and the past ones with the latest first."""
    planned = as_planned(cycle)
    events = events_in(planned)
    rows = list(events.values_list("pk", "last_day", "attributes"))
    if series is not None:
        touching = {one.pk for one in events_touching(planned, series)}
        rows = [row for row in rows if row[0] in touching]
    for word in search.split()[:10]:
        fits = Q(name__icontains=word) | Q(kind__icontains=word) | Q(series__key__icontains=word)
        ids = set(events.filter(fits).order_by().values_list("pk", flat=True))
        rows = [
            row
            for row in rows
            if row[0] in ids or any(word.casefold() in value.casefold() for _, value in row[2])
        ]
    today = spans_ahead(cycle).first[0]
    past = [pk for pk, last, _ in reversed(rows) if last < today]
    return [pk for pk, last, _ in rows if last >= today], past


@dataclass(frozen=True)
class Axis:
    """A stretch of days. Places on it are in percent, as text for a style."""

    cycle: Cycle
    first: int
    stop: int

    @classmethod
    def around(cls, cycle: Cycle, events: Sequence[Event], *, with_horizon: bool) -> Self:
        spans = spans_ahead(cycle)
        days = [day for one in events for day in (one.first_day, one.last_day + 1)]
        if with_horizon or not days:
            days += [int(spans.first[0]), int(spans.stop[-1])]
        return cls(cycle, min(days), max(days))

    def place(self, first: int, stop: int) -> str:
        at = np.clip((np.array([first, stop]) - self.first) / (self.stop - self.first), 0, 1)
        return f"left: {at[0]:.2%}; width: {at[1] - at[0]:.2%}"

    @property
    def horizon(self) -> str:
        spans = spans_ahead(self.cycle)
        return self.place(spans.first[0], spans.stop[-1])

    @property
    def ends(self) -> list[str]:
        return [day_name(self.cycle.dataset.timeline, day) for day in (self.first, self.stop - 1)]


@dataclass(frozen=True)
class Holidays:
    calendars: list[str]
    coming: list[tuple[str, str, list[str]]]  # A day, a name, and who keeps it unless all do.
    lacking: list[str]  # Values of the attribute whose series keep none.

    @classmethod
    def of(cls, cycle: Cycle) -> Self:
        chosen, timeline = Calendars.in_cycle(as_planned(cycle)), cycle.dataset.timeline
        if as_planned(cycle).number > cycle.number:
            chosen = Calendars.of(cycle.dataset)
        by_value = chosen.by_value or {}
        codes = sorted({chosen.usual, *by_value.values()} - {""}) if timeline.dated else []
        today, keepers = int(spans_ahead(cycle).first[0]), dict[tuple[int, str], list[str]]()
        for code in codes:
            for holiday in holidays_between(code, today, today + DAYS_OF_HOLIDAYS):
                keepers.setdefault(holiday, []).append(code)
        coming = [
            (f"{date_of(day):%a} {day_name(timeline, day)}", name, own * (own != codes))
            for (day, name), own in sorted(keepers.items())[:HOLIDAYS_LISTED]
        ]
        values = dict(cycle.dataset.filters).get(chosen.attribute, []) * (not chosen.usual)
        lacking = [value for value in values if not by_value.get(value)]
        return cls(list(map(calendar_title, codes)), coming, lacking)
