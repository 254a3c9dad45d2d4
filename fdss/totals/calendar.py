"""Periods gathered into weeks, months, quarters and years, for subtotals and for the overview."""

from dataclasses import dataclass
from datetime import date
from functools import partial
from itertools import groupby

import numpy as np

from fdss.tables.timeline import EPOCH, Kind, Timeline
from forecasting.arrays import Floats
from forecasting.frequency import Frequency

SPANS = Frequency.DAILY, Frequency.WEEKLY, Frequency.MONTHLY, Frequency.QUARTERLY, Frequency.YEARLY


@dataclass(frozen=True)
class Bucket:
    """All the periods of one week, month, quarter or year."""

    name: str
    periods: range

    def is_within(self, start: int, count: int) -> bool:
        return start <= self.periods.start and self.periods.stop <= start + count

    def sum(self, start: int, values: Floats) -> float:
        """Of values that begin at `start`, those that fall in it. NaN if none is known."""
        own = values[max(self.periods.start - start, 0) : max(self.periods.stop - start, 0)]
        return float(np.nansum(own)) if np.isfinite(own).any() else np.nan


def spans_of(timeline: Timeline) -> list[Frequency]:
    """Those that are longer than its periods, the shortest first."""
    if not timeline.has_years:
        return []
    shortest = 4 if timeline.frequency.weeks else timeline.frequency.year - 1
    return [span for span in SPANS if span.year <= shortest]


def timeline_of(timeline: Timeline, span: Frequency) -> Timeline:
    """That of the span, with the dataset's fiscal year."""
    return (
        timeline if span is timeline.frequency else Timeline(span, year_start=timeline.year_start)
    )


def buckets_of(timeline: Timeline, span: Frequency, start: int, count: int) -> list[Bucket]:
    """Those that the periods touch. The first and the last may reach beyond them."""
    if span is timeline.frequency:
        return [Bucket(timeline.name(at), range(at, at + 1)) for at in range(start, start + count)]
    margin = 2 * timeline.frequency.year // span.year + 1
    periods = np.arange(start - margin, start + count + margin)
    if timeline.dated:
        longer = timeline_of(timeline, span)
        numbers, name = longer.periods_of(timeline.middles(periods)), longer.name
    else:
        years, within = np.divmod(periods + (timeline.counted_from or 0), timeline.frequency.year)
        each = timeline.frequency.year // span.year
        numbers = years * span.year + np.minimum(within // each, span.year - 1)
        name = partial(_undated_name, span)
    buckets = []
    for number, pairs in groupby(
        zip(numbers.tolist(), periods.tolist(), strict=True), lambda pair: pair[0]
    ):
        own = [period for _, period in pairs]
        if own[-1] >= start and own[0] < start + count:
            buckets.append(Bucket(name(number), range(own[0], own[-1] + 1)))
    return buckets


def year_before(timeline: Timeline, span: Frequency, periods: range) -> range:
    """The like of these periods, which lie in one bucket of the span.

    Days in a month, quarter or year go by their dates, so that last March is the whole of March.
    Otherwise it is as many periods, which for days and weeks are 52 weeks back.
    """
    has_days = timeline.frequency in (Frequency.DAILY, Frequency.HOURLY)
    if span.is_short or not has_days or timeline.kind is not Kind.DATES:
        return range(periods.start - timeline.year_back, periods.stop - timeline.year_back)
    moments = timeline.starts(np.array([periods.start, periods.stop])).astype("M8[s]")
    months = moments.astype("M8[M]")
    earlier = (months - 12).astype("M8[s]") + (moments - months)
    return range(*timeline.periods_of(earlier.astype(np.int64)).tolist())


def weekday_of(timeline: Timeline, period: int) -> str:
    """Such as Mon. Empty unless the periods are days or hours."""
    if not timeline.dated or timeline.frequency not in (Frequency.DAILY, Frequency.HOURLY):
        return ""
    return f"{date.fromordinal(EPOCH + int(timeline.days(np.array([period]))[0])):%a}"


def _undated_name(span: Frequency, number: int) -> str:
    return f"Year {number}" if span is Frequency.YEARLY else f"Year {number // 4} Q{number % 4 + 1}"
