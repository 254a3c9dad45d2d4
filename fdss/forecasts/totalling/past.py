"""A cycle's run as it would have gone at an earlier origin, to set reconciling against summing."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from fdss.complexity.inputs import Inputs, Unsaved, inputs_for, load_inputs
from fdss.complexity.lending import Lenders
from fdss.complexity.models import LentSeason
from fdss.complexity.seasons import seasons_of
from fdss.forecasts.results import forecast_in_cycle
from fdss.forecasts.totalling.groups import Groups
from fdss.forecasts.totalling.pulls import baseline_of, baseline_spread
from fdss.jobs.routines import Failures
from fdss.jobs.storable import check_size
from fdss.series.cycles import histories_with
from fdss.series.models import Cycle
from fdss.totals.as_series import like_for_like, summands, total_inputs
from forecasting.arrays import Floats, window
from forecasting.hierarchy.comparison import Tallies, scale_of, tally_levels
from forecasting.hierarchy.reconciliation import pulled_again, reconcile
from forecasting.hierarchy.stage import seen_at

SEASON_FIELDS = ("length", "name", "value", "lenders", "doubt")


@dataclass(frozen=True)
class Past:
    """What passes between a job's stages is JSON: the seasons, and then the series' forecasts."""

    cycle: Cycle  # A copy with the earlier origin, which is never saved.
    seasons: Sequence[LentSeason]

    @classmethod
    def of(cls, cycle: Cycle, origin: int, horizon: int, seasons: Iterable[Any] = ()) -> Self:
        then = copy(cycle)
        then.origin, then.horizon = origin, horizon
        return cls(then, [LentSeason(**one, profile=np.array(rest)) for one, rest in seasons])

    def learn(self, history_ids: Sequence[int]) -> list[Any]:
        return [
            [{name: getattr(one, name) for name in SEASON_FIELDS}, one.profile.tolist()]
            for one in seasons_of(self.cycle, history_ids)
        ]

    def forecast(self, history_ids: Sequence[int], failures: Failures) -> list[Any]:
        """For each series that had begun: its history's id, and its spread, points and baseline."""
        rows = []
        for inputs in self._inputs(history_ids):
            with failures.catch(inputs.history.series.key):
                check_size(inputs.values)
                if np.isfinite(numbers := _spread_and_points(inputs)).all():
                    rows.append([inputs.history.pk, numbers.tolist()])
        return rows

    def tally(self, forecasts: Iterable[Any]) -> Tallies:
        """Histories are read a part at a time. Only the horizon is held for every series."""
        groups, origin, horizon = Groups.of(self.cycle), self.cycle.origin, self.cycle.horizon
        places = {pk: at for at, pk in enumerate(groups.history_ids)}
        own = np.full((len(places), 1 + 2 * horizon), np.nan)
        for pk, numbers in forecasts:
            if pk in places:
                own[places[pk]] = numbers
        actual, scales = np.full((len(places), horizon), np.nan), np.full(len(places), np.nan)
        count = origin + 1 - groups.first
        sums = np.zeros((len(groups.totals), 3 * count))
        for part in groups.parts(3 * count):
            ids = groups.history_ids[part]
            whole = load_inputs(self.cycle, ids)
            actual[part] = [
                window(one.history.start, one.values, origin + 1, horizon) for one in whole
            ]
            many = [one for one in self._inputs(ids) if np.isfinite(own[places[one.history.pk], 0])]
            at = np.array([places[one.history.pk] for one in many], dtype=np.int64)
            scales[at] = [self._scale(one.values) for one in many]
            rows = np.zeros((len(ids), 3 * count))
            rows[at - part.start] = summands(many, groups.first, origin).reshape(-1, 3 * count)
            sums += groups.summed(rows, part)
        histories = [like_for_like(row.reshape(3, count)) for row in sums]
        of_totals = np.array(list(self._forecast_totals(groups, histories)))
        members = [total.members for total in groups.totals]
        points, baselines = np.hsplit(own[:, 1:], 2)
        pulled = reconcile(
            baselines, own[:, 0], members, of_totals[:, 1 : 1 + horizon], of_totals[:, 0]
        )
        return tally_levels(
            actual=actual,
            own=points,
            reconciled=np.array(list(map(pulled_again, points, baselines, pulled))),
            scales=scales,
            totals=groups.totals,
            total_scales=np.array(list(map(self._scale, histories))),
        )

    def _inputs(self, history_ids: Sequence[int]) -> list[Inputs]:
        """Without what people stated: they said it knowing what came next."""
        histories = histories_with(self.cycle, history_ids)
        for one in histories:
            one.values = seen_at(self.cycle.origin, one.start, one.values)
        begun = [one for one in histories if one.values.size]
        return [
            replace(one, stated={}) for one in inputs_for(self.cycle, begun, Unsaved(self.seasons))
        ]

    def _forecast_totals(self, groups: Groups, histories: list[Floats]) -> Iterator[Floats]:
        lenders = Lenders(self.cycle, seasons=self.seasons)
        for total, history in zip(groups.totals, histories, strict=True):
            numbers = np.full(1 + 2 * self.cycle.horizon, np.nan)
            with suppress(ValueError, ArithmeticError):  # Such a total pulls no series.
                numbers = _spread_and_points(
                    total_inputs(lenders, total.attributes.items(), history)
                )
            yield numbers

    def _scale(self, history: Floats) -> float:
        dataset = self.cycle.dataset
        return scale_of(history, dataset.season_length or dataset.frequency.season_length)


def _spread_and_points(inputs: Inputs) -> Floats:
    made = forecast_in_cycle(inputs)
    return np.array([baseline_spread(made), *made.point, *baseline_of(made)])
