"""The terms of the regression, and the days that each period covers."""

from typing import NamedTuple

import numpy as np

from forecasting.arrays import Floats, Ints
from forecasting.context import Context
from forecasting.frequency import Frequency

DRIVER, HOLIDAY, EVENT = "driver", "holiday", "event"
MAIN, AFTER = "", "after"


class Column(NamedTuple):
    kind: str
    name: str  # Of the driver, the holiday, or the kind of event.
    part: str = MAIN


class Block(NamedTuple):
    columns: list[Column]
    values: Floats  # A row for each column.
    spreads: list[float]  # How large each effect may be, in logs, before any data are seen.
    cases: list[int]


class Spans(NamedTuple):
    """Each period's first day, and the day after its last."""

    first: Ints
    stop: Ints

    def share_in(self, first_day: int, last_day: int) -> Floats:
        days = np.minimum(self.stop, last_day + 1) - np.maximum(self.first, first_day)
        return np.asarray(np.maximum(days, 0) / (self.stop - self.first))


def spans_of(context: Context, frequency: Frequency, start: int, count: int) -> Spans:
    """Of the periods from position `start`. Without dates, a period stands for a day."""
    periods = np.arange(context.start + start, context.start + start + count + 1)
    days = context.days_of(periods) if context.days_of else periods
    is_within_a_day = frequency in (Frequency.DAILY, Frequency.HOURLY)
    return Spans(days[:-1], days[:-1] + 1 if is_within_a_day else days[1:])
