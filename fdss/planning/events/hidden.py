"""Adjusted numbers that are older than an event, and so keep it out of the final forecast."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from fdss.events.calendar import dip_ahead, shares_ahead
from fdss.events.models import Event
from fdss.forecasts.models import SystemForecast
from fdss.jobs.services import batches
from fdss.planning.events.drafts import Draft
from fdss.series.models import Cycle, History
from fdss.workbench.models import Adjustment
from forecasting import lifecycle
from forecasting.arrays import Bools, Floats, window
from forecasting.effects.columns import EVENT
from forecasting.effects.findings import dip_name

AT_ONCE = 200
NOTICEABLE = 0.02  # As a share of a period's system forecast.


@dataclass(frozen=True)
class Hidden:
    """An event in one series."""

    history: History
    periods: Bools
    factors: Floats  # By which the event and its dip multiply the system forecast.


def hidden_in(cycle: Cycle, event: Event, history_ids: Sequence[int]) -> Iterator[Hidden]:
    """A period that waits for a manager is passed over, as someone is changing it already."""
    start, count = cycle.origin + 1, cycle.horizon
    during, after = shares_ahead(cycle, event) > 0, dip_ahead(cycle, event) > 0
    for ids in batches(history_ids, AT_ONCE):
        adjusted = cycle.states.filter(pk__in=ids, history__forecast__start=start)
        states = list(
            adjusted.exclude(standing=None)
            .select_related("standing", "waiting", "history__forecast", "history__series")
            .defer("history__values")
            .order_by("pk")
        )
        older = _made_before(_placed_at(event), [one.history.series_id for one in states], start)
        for state in states:
            assert state.standing
            forecast, numbers = state.history.forecast, state.standing.over(start, count)
            factors = np.where(during, _factors(forecast, event.name), 1.0)
            factors *= np.where(after, _factors(forecast, dip_name(event.name)), 1.0)
            periods = np.zeros(count, bool)
            for made in older[state.history.series_id]:
                system = window(made.start, made.system, start, count)
                periods |= (made.over(start, count) == numbers) & has_moved(system, forecast.point)
            periods &= (np.abs(factors - 1) > NOTICEABLE) & (numbers != 0)
            if state.waiting:
                periods &= state.waiting.over(start, count) == numbers
            if periods.any():
                yield Hidden(state.history, periods, factors)


def has_moved(was: Floats, now: Floats) -> Bools:
    moved: Bools = np.abs(now - was) > NOTICEABLE * np.abs(was)
    return moved


def _placed_at(event: Event) -> datetime:
    """A new name or stated size makes a new row, but moves no system forecast."""
    place = Draft.of(event).place
    while (was := event.replaces) and (was.kind, Draft.of(was).place) == (event.kind, place):
        event = was
    return event.at


def _made_before(moment: datetime, series: list[int], start: int) -> dict[int, list[Adjustment]]:
    """By series, in any cycle: a number is copied whenever it is carried or others are changed."""
    rows = Adjustment.objects.filter(
        history__series__in=series, at__lt=moment, last_period__gte=start
    )
    found = defaultdict(list)
    for made in rows.select_related("history").only(
        "start", "numbers", "system", "history__series"
    ):
        found[made.history.series_id].append(made)
    return found


def _factors(forecast: SystemForecast, name: str) -> Floats:
    """Effects are stored as amounts, which share the distance from the baseline by their logs."""
    rows = [row for row in forecast.effects if row[1] != lifecycle.KIND]
    if not (own := [row[2] for row in rows if row[:2] == [name, EVENT]]):
        return np.ones(len(forecast.point))
    whole, baseline = np.sum([row[2] for row in rows], axis=0), forecast.baseline
    with np.errstate(all="ignore"):
        logs_a_unit = np.where(whole != 0, np.log1p(whole / baseline) / whole, 1 / baseline)
        factors = np.exp(np.sum(own, axis=0) * logs_a_unit)
    return np.where(np.isfinite(factors), factors, 1.0)
