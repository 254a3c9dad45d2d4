"""The stage as a whole, for series held in memory: totals' histories in, forecasts that add up out.

The caller makes each forecast, so that it can share the work among processes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from forecasting.arrays import Floats
from forecasting.borrowing.groups import Member, groups_of
from forecasting.context import MAX_HORIZON
from forecasting.endings import has_ended
from forecasting.engine import forecast_prepared
from forecasting.frequency import Frequency
from forecasting.hierarchy.comparison import Tallies, scale_of, tally_levels
from forecasting.hierarchy.least_squares import summing_matrix
from forecasting.hierarchy.levels import Total
from forecasting.hierarchy.reconciliation import CELLS_AT_ONCE, pulled, reconcile, spread_of
from forecasting.hierarchy.sums import summand, total_history, turnover
from forecasting.preparation.prepared import Prepared
from forecasting.result import Forecast

ENDED, SUM = "ended", "sum"  # In place of a method's name.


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
        raise ValueError("The values are too large to forecast.")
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
    first = min((one.start for one in series), default=origin)
    sums = np.zeros((len(totals), 3, origin + 1 - first))
    summing = summing_matrix([total.members for total in totals], len(series)).tocsc()
    step = max(CELLS_AT_ONCE // (origin + 1 - first), 1)
    for at in range(0, len(series), step):
        chunk = slice(at, at + step)
        parts = np.empty((len(ended[chunk]), *sums.shape[1:]))
        for part, one, is_over in zip(parts, series[chunk], ended[chunk], strict=True):
            part[0] = summand(one.values, one.start, first, origin, has_ended=is_over)
            part[1:] = turnover(one.values, one.start, first, origin, has_ended=is_over)
        for row in range(3):
            sums[:, row] += summing[:, chunk] @ parts[:, row]
    starts = np.array([one.start for one in series])
    ends = np.where(ended, [one.end for one in series], origin)
    histories = []
    for total, rows in zip(totals, sums, strict=True):
        start, end = int(starts[total.members].min()), ends[total.members].max()
        own = rows[:, start - first : end + 1 - first]
        values = total_history(own[0], own[1:])
        skipped = int(np.isfinite(values).argmax())
        groups = groups_of("", total.attributes)
        histories.append(Member(groups, start + skipped, values[skipped:].copy()))
    return histories


@dataclass(frozen=True)
class OwnForecasts:
    """Every series and total forecast on its own, from one origin."""

    histories: Sequence[Member]
    series: Sequence[Forecast]
    totals: Sequence[Total]
    total_histories: Sequence[Member]
    of_totals: Sequence[Forecast | None]  # None where it failed.

    @cached_property
    def points(self) -> Floats:
        return np.array([one.point for one in self.series])

    @cached_property
    def reconciled(self) -> Floats:
        failed = np.full(self.points.shape[1], np.nan)
        return reconcile(
            self.points,
            np.array([spread_of(one) for one in self.series]),
            [total.members for total in self.totals],
            np.array([one.point if one else failed for one in self.of_totals]),
            np.array([spread_of(one) if one else np.nan for one in self.of_totals]),
        )

    def added_up(self, *, bottom_up: bool = False) -> Iterator[Forecast]:
        """The series' forecasts, then the totals': sums of their series, in their own intervals."""
        if not self.series:
            return
        points = self.points if bottom_up else self.reconciled
        yield from self.series if bottom_up else map(pulled, self.series, points)
        for total, own in zip(self.totals, self.of_totals, strict=True):
            summed, unknown = points[total.members].sum(axis=0), np.full(points.shape[1], np.nan)
            yield (
                pulled(own, summed)
                if own
                else Forecast(summed, unknown, unknown, unknown, unknown, SUM, "It is a sum.")
            )

    def tally(self, actual: Floats, season_length: int) -> Tallies:
        """`actual` has a row for each series."""
        return tally_levels(
            actual=actual,
            own=self.points,
            reconciled=self.reconciled,
            scales=_scales(self.histories, season_length),
            totals=self.totals,
            total_scales=_scales(self.total_histories, season_length),
        )


def _scales(histories: Sequence[Member], season_length: int) -> Floats:
    return np.array([scale_of(one.values, season_length) for one in histories])
