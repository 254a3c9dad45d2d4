"""Lines summed into periods: which dates a file has of a period that is already stored."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fdss.tables.assembling.observations import Observations
from fdss.tables.precedent import Precedent
from fdss.tables.reading import Part
from fdss.tables.timeline import DAY, Timeline
from forecasting.arrays import Ints
from forecasting.frequency import Frequency

PERIODS_DATED = 120  # The latest. They are kept in the dataset's row, which every page reads.

Dates = list[tuple[int, int, int]]  # A period, and the first and last moment of a run of lines.


@dataclass(frozen=True)
class _Lines:
    """The first and last moment that each line stands for: a date is a whole day."""

    firsts: Ints
    lasts: Ints


def parts_in(found: Observations, periods: range, precedent: Precedent) -> list[Part]:
    """Only a file's first and last periods can be cut by its ends."""
    if precedent.last_period is None:
        return []
    if found.moment is None:
        return _parts_of_weeks(found, periods, precedent)
    lines, parts = _lines(found, found.moment), []
    first, last = int(lines.firsts.min()), int(lines.lasts.max())
    for period in sorted({periods[0], periods[-1]}):
        stored = _stored(period, found.periods.timeline, precedent)
        if all(first <= start and end <= last for start, end in stored):
            continue
        unseen = found.period == period
        for start, end in stored:
            unseen &= (lines.lasts < start) | (lines.firsts > end)
        sums = np.bincount(found.series[unseen], found.value[unseen], len(found.names))
        by_key = {key: float(one) for (key, _), one in zip(found.names, sums, strict=True)}
        overlaps = any(start <= last and first <= end for start, end in stored)
        parts.append(Part(period, overlaps, by_key))
    return parts


def dates_after(found: Observations, periods: range, precedent: Precedent) -> Dates:
    """Those that the dataset has once the file is stored."""
    dates = [(period, start, end) for period, start, end in precedent.dates]
    if found.moment is None:
        cuts = _cuts(found)
        cut = {period for period, _, _ in cuts}
        return _merged([one for one in dates if one[0] not in periods or one[0] in cut] + cuts)
    lines, dated = _lines(found, found.moment), {period for period, _, _ in dates}
    firsts = pd.Series(lines.firsts).groupby(found.period).min()
    lasts = pd.Series(lines.lasts).groupby(found.period).max()
    for period, start, end in zip(firsts.index.tolist(), firsts, lasts, strict=True):
        is_new = precedent.last_period is None or period > precedent.last_period
        if period in periods and (is_new or period in dated):
            dates.append((period, int(start), int(end)))
    latest = max((period for period, _, _ in dates), default=0)
    return _merged([one for one in dates if one[0] > latest - PERIODS_DATED])


def _cuts(found: Observations) -> Dates:
    timeline = found.periods.timeline
    return [(int(timeline.periods_of(np.array(one))[0]), *one) for one in found.periods.cuts]


def _parts_of_weeks(found: Observations, periods: range, precedent: Precedent) -> list[Part]:
    """New Year's week may have a number in each year, and come in two files."""
    parts = []
    for period, first, last in _merged(_cuts(found)):
        stored = [(start, end) for one, start, end in precedent.dates if one == period]
        if period in periods and any(start < first or last < end for start, end in stored):
            overlaps = any(start <= last and first <= end for start, end in stored)
            parts.append(Part(period, overlaps, {key: 0.0 for key, _ in found.names}))
    return parts


def _lines(found: Observations, moments: Ints) -> _Lines:
    own = found.periods.own
    if own is None and found.periods.timeline.frequency is not Frequency.HOURLY:
        own = None if (moments % DAY).any() else Timeline(Frequency.DAILY)
    if own is None:
        return _Lines(moments, moments)
    # A week that runs into the next month still belongs to the month of its date.
    periods, timeline = own.periods_of(moments), found.periods.timeline
    firsts = np.maximum(own.starts(periods), timeline.starts(found.period))
    return _Lines(
        firsts, np.minimum(own.starts(periods + 1), timeline.starts(found.period + 1)) - 1
    )


def _stored(period: int, timeline: Timeline, precedent: Precedent) -> list[tuple[int, int]]:
    """A stored period whose dates are not known is taken to be whole."""
    if precedent.last_period is None or period > precedent.last_period:
        return []
    start, after = timeline.starts(np.array([period, period + 1])).tolist()
    known = [(first, last) for one, first, last in precedent.dates if one == period]
    return known or [(start, after - 1)]


def _merged(dates: Dates) -> Dates:
    merged: Dates = []
    for period, start, end in sorted(dates):
        if merged and merged[-1][0] == period and start <= merged[-1][2] + 1:
            merged[-1] = period, merged[-1][1], max(end, merged[-1][2])
        else:
            merged.append((period, start, end))
    return merged
