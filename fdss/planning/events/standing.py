"""Where an event stands in a cycle: what it touches, and how it enters the forecast."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
from django.urls import reverse

from fdss.display.numbers import format_ratio
from fdss.events.calendar import as_planned, dip_ahead, events_in, shares_ahead, spans_ahead
from fdss.events.foresight import learned_in
from fdss.events.models import Event
from fdss.forecasts.models import SystemForecast
from fdss.guidance.promotions import size_in_words
from fdss.jobs.services import batches
from fdss.planning.events.days import days_in_words
from fdss.planning.events.hidden import Hidden, hidden_in
from fdss.planning.events.scopes import Directory, Scope
from fdss.series.models import Cycle
from fdss.tables.reading import quoted
from fdss.totals.naming import query_for
from fdss.workbench.adjusting.sizings import sizings_in
from fdss.workbench.models import Sizing, TotalChange
from forecasting.arrays import Floats
from forecasting.effects.columns import EVENT
from forecasting.effects.findings import Finding, dip_name
from forecasting.effects.learning import Learned

EVENTS_LOOKED_AT = 30
SERIES_LOOKED_AT = 200  # To tell whether any holds an event.


class Status(StrEnum):
    NEXT = "From the next cycle"
    OVER = "Over"
    BEYOND = "Beyond the horizon"
    IDLE = "Touches no series"
    LEARNED = "Learned"
    HIDDEN = "Hidden by adjustments"
    OVERRIDDEN = "Stated, but has precedents"
    STATED = "Stated"
    PARTLY = "Partly applied"
    WAITING = "Waits for a manager"
    UNAPPLIED = "Size not applied"
    UNSIZED = "Needs a size"

    @property
    def wants_a_look(self) -> bool:
        wanting = Status.OVERRIDDEN, Status.PARTLY, Status.UNAPPLIED, Status.UNSIZED, Status.IDLE
        return self in (*wanting, Status.HIDDEN)


class Calendar:
    """What the events of a cycle have in common."""

    def __init__(self, cycle: Cycle) -> None:
        self.cycle, self.directory = cycle, Directory(cycle)

    @cached_property
    def learned(self) -> Learned:
        return learned_in(self.cycle) or Learned()

    @cached_property
    def adjusted(self) -> set[int]:
        """The histories whose adjustments can still be changed."""
        states = self.cycle.states.exclude(standing=None)
        return set(states.values_list("pk", flat=True)) if self.cycle.is_open else set()

    def size_of(self, kind: str, scope: Scope) -> Finding | None:
        return self.learned.size_of(kind) and self.learned.size_of(
            kind, self.directory.groups(scope)
        )

    def wanting_a_look(self) -> list["Standing"]:
        """Of the next events within the horizon that the system cannot size, or that are hidden."""
        spans, events = spans_ahead(self.cycle), events_in(as_planned(self.cycle))
        within = events.filter(last_day__gte=int(spans.first[0]), first_day__lt=int(spans.stop[-1]))
        rows = within.values_list("pk", "kind", "stated")
        ids = [pk for pk, kind, stated in rows if stated or not self.learned.size_of(kind)]
        sized = [pk for pk, kind, _ in rows if self.learned.size_of(kind) and self.adjusted]
        next_ones = list(events.filter(pk__in=ids[:EVENTS_LOOKED_AT] + sized[:EVENTS_LOOKED_AT]))
        return [one for one in self.standings(next_ones) if one.status.wants_a_look]

    def standings(self, events: Sequence[Event]) -> list["Standing"]:
        return [Standing(self, *pair) for pair in zip(events, Scope.of_each(events), strict=True)]

    def standing_of(self, event: Event) -> "Standing":
        return self.standings([event])[0]


@dataclass(frozen=True)
class Standing:
    calendar: Calendar
    event: Event
    scope: Scope

    def get_absolute_url(self) -> str:
        return reverse("planning:event", args=[self.cycle.pk, self.event.pk])

    @property
    def cycle(self) -> Cycle:
        return self.calendar.cycle

    @property
    def days(self) -> str:
        return days_in_words(self.cycle.dataset.timeline, self.event.first_day, self.event.last_day)

    @cached_property
    def touches(self) -> str:
        return self.calendar.directory.words(self.scope)

    @cached_property
    def count(self) -> int:
        return self.calendar.directory.count(self.scope)

    @cached_property
    def history_ids(self) -> list[int]:
        return self.calendar.directory.history_ids([self.scope])

    @property
    def is_a_total(self) -> bool:
        return self.scope.series is None and self.cycle.dataset.adds_up and self.count > 1

    @property
    def total_address(self) -> str:
        return reverse("workbench:group-total", args=[self.cycle.pk]) + query_for(
            self.scope.attributes
        )

    @cached_property
    def shares(self) -> Floats:
        return shares_ahead(self.cycle, self.event)

    @property
    def lifts(self) -> Floats:
        """What the stated size adds to each period, as a share of it."""
        return self.shares * (self.event.stated or 0)

    @property
    def has_begun(self) -> bool:
        return bool(self.event.first_day < spans_ahead(self.cycle).first[0])

    @cached_property
    def learned(self) -> Finding | None:
        return self.calendar.size_of(self.event.kind, self.scope)

    def held_in(self, history_ids: Sequence[int]) -> dict[int, float]:
        """What it adds to each of these system forecasts, where that is anything."""
        return self._amounts(self.event.name, self.shares, history_ids)

    def dip_in(self, history_ids: Sequence[int]) -> float:
        """What the dip after it adds to these system forecasts together."""
        shares = dip_ahead(self.cycle, self.event)
        return sum(self._amounts(dip_name(self.event.name), shares, history_ids).values())

    def _amounts(self, name: str, shares: Floats, history_ids: Sequence[int]) -> dict[int, float]:
        held = {}
        for ids in batches(history_ids, 2_000):
            for pk, rows in SystemForecast.objects.filter(pk__in=ids).values_list("pk", "effects"):
                own = (row[2] for row in rows if row[:2] == [name, EVENT])
                if amount := sum(float(np.sum(one, where=shares > 0)) for one in own):
                    held[pk] = amount
        return held

    @cached_property
    def is_in_the_system_forecast(self) -> bool:
        """A series may show an effect of its own that the dataset as a whole does not."""
        return bool(self.learned or self.held_in(self.history_ids[:SERIES_LOOKED_AT]))

    @cached_property
    def adjusted_ids(self) -> list[int]:
        adjusted = self.calendar.adjusted
        return [pk for pk in self.history_ids if pk in adjusted] if adjusted else []

    @cached_property
    def hidden(self) -> list[Hidden]:
        """Among the first of its adjusted series."""
        return list(hidden_in(self.cycle, self.event, self.adjusted_ids[:SERIES_LOOKED_AT]))

    @cached_property
    def sizing(self) -> Sizing | None:
        if self.event.stated is None:
            return None
        return sizings_in(self.cycle).filter(events=self.event).select_related("change").last()

    @cached_property
    def status(self) -> Status:
        if self.event.since > self.cycle.number:
            return Status.NEXT
        if not self.count:
            return Status.IDLE
        if not self.shares.any():
            return Status.OVER if self.has_begun else Status.BEYOND
        stated = self._of_the_sizing(self.sizing) if self.sizing else None
        if self.learned:
            return Status.OVERRIDDEN if stated else self._of_the_learned
        if stated or self.event.stated == 0:
            return stated or Status.STATED
        if self.is_in_the_system_forecast:
            return self._of_the_learned
        return Status.UNSIZED if self.event.stated is None else Status.UNAPPLIED

    @property
    def basis(self) -> str:
        """Why the system forecast does what it does with it."""
        kind, cycle = quoted(self.event.kind), self.cycle
        if self.status is Status.BEYOND:
            last = cycle.dataset.timeline.name(cycle.origin + cycle.horizon)
            return f"It starts after {last}, where this cycle’s forecast ends."
        if self.learned:
            return (
                f"Events of the kind {kind} changed demand by {size_in_words(self.learned)}. "
                "That is for a typical series of this event. Each series gets a size of its own, "
                "by how it and series like it have responded."
            )
        if self.status in (Status.LEARNED, Status.HIDDEN):
            return f"Some of its series show an effect of the kind {kind}, and theirs is used."
        found = (one for one in self.calendar.learned.findings if one.kind == EVENT and one.cases)
        if past := next((one for one in found if one.name == self.event.kind), None):
            return f"The system forecast leaves events of the kind {kind} out. {past.why}"
        if self.has_begun:
            return f"Nothing could be learned of the kind {kind}: the history does not show it."
        return f"The system forecast leaves it out, as the kind {kind} has no precedent."

    @property
    def next_step(self) -> str:
        size = format_ratio(self.event.stated, signed=True)
        absent = "is not in the final forecast"
        if self.sizing:
            absent = "was rejected, undone, typed over or not carried"
        return {
            Status.NEXT: "The latest cycle is published, so it holds from the next.",
            Status.IDLE: "None of its series is in this cycle.",
            Status.UNSIZED: "State a size, or give it a kind that has precedents.",
            Status.UNAPPLIED: f"The stated {size} {absent}. You can apply it below.",
            Status.PARTLY: f"The stated {size} is missing from some of its series or periods. "
            "Apply it again to reach them.",
            Status.WAITING: f"The stated {size} waits for a manager.",
            Status.STATED: f"The stated {size} is in the final forecast, as an adjustment.",
            Status.OVERRIDDEN: f"The stated {size} still stands in place of that, not on top of "
            "it. Withdraw it to use the learned size.",
        }.get(self.status, "")

    @property
    def _of_the_learned(self) -> Status:
        return Status.HIDDEN if self.hidden else Status.LEARNED

    def _of_the_sizing(self, sizing: Sizing) -> Status | None:
        """None if it was rejected, undone or typed over, or was not carried."""
        cycle, change, State = self.cycle, sizing.change, TotalChange.State  # noqa: N806
        if change and change.cycle_id == cycle.pk and not change.stands:
            return {State.WAITING: Status.WAITING, State.SPREADING: Status.STATED}.get(
                State(change.state)
            )
        made = change.parts if change else sizing.adjustments
        states = cycle.states.filter(history__series__in=made.values("history__series"))
        rows = states.values_list("standing__attributions", "waiting__attributions")
        notes = set(sizings_in(cycle).filter(pk__gte=sizing.pk).values_list("note", flat=True))
        holds = [
            [any(one["note"] in notes for one in said or ()) for said in row]
            for row in rows[:SERIES_LOOKED_AT]
        ]
        if any(waits and not stands for stands, waits in holds):
            return Status.WAITING
        if not any(stands for stands, _ in holds):
            return None
        reach = cycle.origin + 1 + np.flatnonzero(self.shares)[-1]
        is_whole = all(stands for stands, _ in holds) and not sizing.left_out
        return Status.STATED if is_whole and sizing.last_period >= reach else Status.PARTLY
