"""Dates for the Python API's periods, where pandas has no frequency for them."""

from collections.abc import Callable

import numpy as np

from forecasting.arrays import Ints
from forecasting.frequency import Frequency
from forecasting.week_calendar import WeekCalendar, calendar_of, first_days, months_of

Dated = tuple[
    Ints, Callable[[Ints], Ints]
]  # Each day's period, and the way to periods' first days.


def dated_periods(days: Ints, frequency: Frequency) -> Dated:
    """For half-years and for periods of several weeks."""
    if frequency is Frequency.HALF_YEARLY:
        month = int(months_of(days[:1] + 15)[0]) % 6
        month = 0 if month == 5 else month  # June and December stand for the halves that they end.
        return (months_of(days) - month) // 6, lambda periods: first_days(6 * periods + month)
    distinct = np.unique(days)
    calendar = calendar_of(distinct, [frequency]) or WeekCalendar.usual(
        frequency, int(distinct[0])
    ).through(distinct)
    return calendar.nearest(days), calendar.starts
