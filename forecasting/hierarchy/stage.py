"""The stage as a whole, for series held in memory: totals' histories in, forecasts that add up out.

The caller makes each forecast, so that it can share the work among processes.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from forecasting.arrays import Floats
from forecasting.borrowing.groups import Member, groups_of
from forecasting.context import MAX_HORIZON
from forecasting.endings import has_ended
from forecasting.engine import forecast_prepared
from forecasting.frequency import Frequency
from forecasting.hierarchy.levels import Total
from forecasting.hierarchy.reconciliation import pulled, reconcile, spread_of
from forecasting.hierarchy.sums import summand
from forecasting.preparation.prepared import Prepared
from forecasting.result import Forecast

ENDED = "ended"  # In place of a method's name.


def seen_at(origin: int, start: int, values: Floats) -> Floats:
    """Up to the last value known at the origin. Empty before the launch."""
    known = np.flatnonzero(np.isfinite(values[: max(origin + 1 - start, 0)]))
    return values[: known[-1] + 1 if known.size else 0]


def forecast_across(
    silence: int, values: Floats, series: Prepared, horizon: int, method: str
) -> Forecast:
    """For the periods that follow the dataset's last, which is `silence` after the series' own."""
    if has_ended(values, silence, series.frequency):
        zeros = np.zeros(horizon)
        return Forecast(zeros, zeros, zeros, zeros, zeros, ENDED, "It is taken to have ended.")
    skipped = silence if silence + horizon <= MAX_HORIZON else 0
    made = forecast_prepared(series, skipped + horizon, method, with_components=False)
    if not np.isfinite(made.hi_95.sum()):
        raise ValueError("The values are too large to forecast")
    return made.after(skipped)


def narrowed(totals: Sequence[Total], kept: Sequence[bool]) -> list[Total]:
    """The totals of the kept series alone, by their positions among those."""
    is_kept = np.array(kept, dtype=bool)
    places = is_kept.cumsum() - 1
    left = (replace(one, members=places[one.members[is_kept[one.members]]]) for one in totals)
    return [total for total in left if total.members.size]


def histories_of(
    totals: Sequence[Total], series: Sequence[Member], origin: int, frequency: Frequency
) -> list[Member]:
    """Each from its first series' launch to the origin, or to its last series' end if all ended."""
    ended = [has_ended(one.values, origin - one.end, frequency) for one in series]
    summands = [
        summand(one.values, one.start, one.start, one.end if over else origin, has_ended=over)
        for one, over in zip(series, ended, strict=True)
    ]
    histories = []
    for total in totals:
        parts = [(series[at].start, summands[at]) for at in total.members.tolist()]
        first = min(start for start, _ in parts)
        summed = np.zeros(max(start + len(values) for start, values in parts) - first)
        for start, values in parts:
            summed[start - first : start - first + len(values)] += values
        histories.append(Member(groups_of("", total.attributes), first, summed))
    return histories


def reconciled_points(
    series: Sequence[Forecast], totals: Sequence[Total], own: Sequence[Forecast | None]
) -> Floats:
    """`own` holds each total's own forecast, or None where that failed."""
    points = np.array([one.point for one in series])
    failed = np.full(points.shape[1], np.nan)
    return reconcile(
        points,
        np.array([spread_of(one) for one in series]),
        [total.members for total in totals],
        np.array([one.point if one else failed for one in own]),
        np.array([spread_of(one) if one else np.nan for one in own]),
    )


def added_up(
    series: Sequence[Forecast],
    totals: Sequence[Total],
    own: Sequence[Forecast | None],
    *,
    bottom_up: bool = False,
) -> list[Forecast]:
    """The series' forecasts, then the totals': each the sum of its series, in its own intervals."""
    if not series:
        return []
    if bottom_up:
        points = np.array([one.point for one in series])
    else:
        points = reconciled_points(series, totals, own)
        series = [pulled(one, point) for one, point in zip(series, points, strict=True)]
    sums = (points[total.members].sum(axis=0) for total in totals)
    return [*series, *map(_shown, own, sums)]


def _shown(own: Forecast | None, summed: Floats) -> Forecast:
    if own:
        return pulled(own, summed)
    unknown = np.full(len(summed), np.nan)
    return Forecast(summed, unknown, unknown, unknown, unknown, "sum", "The sum of its series.")
