"""Events as columns: the share of each period that an event, or the dip after it, covers."""

from collections.abc import Sequence

import numpy as np

from forecasting.arrays import Floats
from forecasting.effects.columns import EVENT, MAIN, Column, Spans
from forecasting.effects.known import Event

KIND_SPREAD, DIP_SPREAD = 1.5, 0.25
SHORTEST_DIP, LONGEST_DIP = 3, 14  # Days. It lasts as long as the event, and at least a period.
SMALLEST_FACTOR = 1e-4


def column_of(event: Event, part: str = MAIN) -> Column:
    return Column(EVENT, event.kind or event.name, part)


def dip_days(spans: Spans, *, is_dated: bool) -> tuple[int, int]:
    """The shortest and the longest that a dip lasts."""
    if not is_dated:
        return 1, 1
    period = int(spans.stop[0] - spans.first[0])
    period = round(period / 30.4) * 30 if period >= 28 else period
    return max(period, SHORTEST_DIP), max(period, LONGEST_DIP)


def shares_of(events: Sequence[Event], spans: Spans, *, is_dated: bool) -> tuple[Floats, Floats]:
    """For the events and then for their dips, a row for each."""
    first = np.array([event.first_day for event in events])[:, None]
    stop = np.array([event.last_day + 1 for event in events])[:, None]
    dip = np.clip(stop - first, *dip_days(spans, is_dated=is_dated))
    during, after = (
        np.maximum(np.minimum(spans.stop, high) - np.maximum(spans.first, low), 0)
        / (spans.stop - spans.first)
        for low, high in ((first, stop), (stop, stop + dip))
    )
    return during, after


def partly(shares: Floats, effects: Floats) -> Floats:
    """In logs. An event that doubles a quarter of a month's days adds a quarter to the month."""
    factors = 1 + shares * np.expm1(effects)[:, None]
    logs: Floats = np.log(np.maximum(factors, SMALLEST_FACTOR))
    return logs
