"""What is known ahead of a cycle's series, and what has been learned of its effects."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from fdss.events.calendar import Calendars, Touching, as_known
from fdss.events.drivers import drivers_in
from fdss.events.models import Event, Lesson
from fdss.series.attributes import attributes_by_series
from fdss.series.models import Cycle, History
from forecasting.arrays import Floats, overlaid, window
from forecasting.borrowing.groups import groups_of
from forecasting.effects.known import NOTHING_KNOWN, Known
from forecasting.effects.learning import Case, Learned, learn

MOST_ORIGINS = 24  # From which a backtest learns across series. At others, each learns alone.


def learned_in(cycle: Cycle) -> Learned | None:
    """None for a copy of the cycle with an earlier origin, which must not see it."""
    stored = (
        Lesson.objects.filter(cycle=cycle, cycle__origin=cycle.origin)
        .values_list("stored", flat=True)
        .first()
    )
    return Learned.from_json(stored) if stored else None


class Foresight:
    """For series that were loaded together. Little is read until one of them asks."""

    def __init__(
        self, cycle: Cycle, histories: Sequence[History] = (), learned: Learned | None = None
    ) -> None:
        """`learned` stands in for the cycle's stored lesson."""
        self._cycle, self._given = cycle, learned
        self._starts = {one.series_id: one.start for one in histories}
        self._drivers = drivers_in(cycle, histories)
        self._earlier: dict[int, Learned] = {}
        self.cases: Callable[[], Iterable[Case]] = tuple  # Of those series, for a backtest.

    def known(self, history: History) -> Known:
        series = history.series_id
        if series not in self._starts:
            return NOTHING_KNOWN
        if not (self._drivers[series] or self._calendars or self._touching):
            return NOTHING_KNOWN
        attributes, early = self._attributes[series], self._starts[series] - history.start
        return Known(
            {
                name: window(early, one, 0, early + len(one)) if early else one
                for name, one in self._drivers[series].items()
            },
            self._calendars.code_for(attributes),
            list(map(as_known, self.events_of(history))),
            groups_of(history.series.key, attributes),
        )

    def events_of(self, history: History) -> list[Event]:
        series = history.series_id
        return self._touching.events_of(series, self._attributes[series]) if self._touching else []

    def learned(self, history: History, until: int) -> Learned | None:
        """A backtest may not use what was learned later, so it learns from the series at hand."""
        if until >= history.end and self._stored:
            return self._stored
        if until not in self._earlier and len(self._earlier) < MOST_ORIGINS:
            dataset = self._cycle.dataset
            seen = [(values[: max(until + 1 - one.start, 0)], one) for values, one in self.cases()]
            self._earlier[until] = learn(seen, dataset.frequency, dataset.season_length)
        return self._earlier.get(until)

    @cached_property
    def _stored(self) -> Learned | None:
        return self._given or learned_in(self._cycle)

    @cached_property
    def _calendars(self) -> Calendars:
        return Calendars.in_cycle(self._cycle)

    @cached_property
    def _touching(self) -> Touching:
        return Touching(self._cycle, list(self._starts))

    @cached_property
    def _attributes(self) -> Mapping[int, Mapping[str, str]]:
        return attributes_by_series(self._cycle, list(self._starts))


def with_inherited(
    own: Known, like: Known, *, later: int, periods: int, launch_day: int, succeeds: bool = False
) -> Known:
    """A history that is another series' comes with that one's drivers and events.

    The other's history starts `later` periods after its own, and lends it the first `periods`.
    A successor also takes over the other's planned values, where it has none of its own.
    """

    def joined(name: str, values: Floats) -> Floats:
        planned = later + len(like.drivers.get(name, ())) if succeeds else 0
        both = window(0, values, 0, max(len(values), periods, planned))
        if name in like.drivers:
            theirs = window(later, like.drivers[name], 0, len(both))
            # A price of its own is another level, not a change of price.
            shared = (both > 0) & (theirs > 0)
            has_levels = shared.any() and not (theirs <= 0).any()
            ratio = np.median(both[shared] / theirs[shared]) if has_levels else 1
            both[:periods] = ratio * theirs[:periods]
            if succeeds:
                both = overlaid(ratio * theirs, both)
        return both

    past = [one for one in like.events if one.first_day < launch_day and one not in own.events]
    drivers = {name: joined(name, values) for name, values in own.drivers.items()}
    return replace(own, drivers=drivers, events=[*past, *own.events])
