"""Reading the series' own forecasts in bulk, and storing how far their totals pull them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fdss.forecasts.models import SystemForecast
from fdss.forecasts.pulling import PULLED_FIELDS, pulled_fields
from fdss.forecasts.totalling.groups import Groups
from fdss.series.bulk import update_rows
from fdss.series.models import Cycle
from fdss.totals.models import Total
from forecasting.arrays import Floats
from forecasting.hierarchy.reconciliation import pulled_again, reconcile, spread_of
from forecasting.result import NUMBERS, Forecast


@dataclass(frozen=True)
class Own:
    """Before any pull. A series with no forecast for the cycle's periods has zeros."""

    points: Floats
    baselines: Floats  # What is reconciled, since the totals know nothing of events or launches.
    spreads: Floats
    reaches: Floats  # The 80% interval's half-width, over the whole horizon.

    @classmethod
    def of(cls, groups: Groups) -> Self:
        count, horizon = len(groups.history_ids), groups.cycle.horizon
        own = cls(
            np.zeros((count, horizon)), np.zeros((count, horizon)), np.zeros(count), np.zeros(count)
        )
        for part in groups.parts(len(NUMBERS) * horizon):
            found = _own_forecasts(groups.cycle, groups.history_ids[part])
            for at, pk in enumerate(groups.history_ids[part], start=part.start):
                if made := found.get(pk):
                    own.points[at], own.baselines[at] = made.point, baseline_of(made)
                    own.spreads[at] = baseline_spread(made)
                    own.reaches[at] = (made.hi_80 - made.lo_80).sum() / 2
        return own

    def reconciled(self, groups: Groups, totals: Sequence[Total]) -> Floats:
        failed = np.full(len(NUMBERS) * groups.cycle.horizon, np.nan)
        made = [Forecast.of(total.own if len(total.own) else failed) for total in totals]
        return reconcile(
            self.baselines,
            self.spreads,
            [total.members for total in groups.totals],
            np.array([one.point for one in made]),
            np.array([spread_of(one) for one in made]),
        )


def baseline_of(made: Forecast) -> Floats:
    return made.point if made.baseline is None else made.baseline


def baseline_spread(made: Forecast) -> float:
    size = np.abs(made.point).sum()
    return spread_of(made) * float(np.abs(baseline_of(made)).sum() / size if size else 1)


def store_pulls(groups: Groups, baselines: Floats, reconciled: Floats) -> None:
    """With the cycle locked. A series that has been forecast again meanwhile keeps its factors."""
    cycle = groups.cycle
    for part in groups.parts(len(NUMBERS) * cycle.horizon):
        ids, rows = groups.history_ids[part], []
        found = _own_forecasts(cycle, ids)
        stored = SystemForecast.objects.filter(pk__in=ids).values_list("pk", "total", "change")
        summaries = {pk: (total, change) for pk, total, change in stored}
        for at, pk in enumerate(ids, start=part.start):
            if made := found.get(pk):
                point = pulled_again(made.point, baselines[at], reconciled[at])
                fields = pulled_fields(cycle, groups.series_ids[at], made, point, *summaries[pk])
                rows.append([*fields, pk])
        update_rows(SystemForecast, PULLED_FIELDS, rows)


def _own_forecasts(cycle: Cycle, ids: Sequence[int]) -> dict[int, Forecast]:
    rows = SystemForecast.objects.filter(pk__in=ids).values_list("pk", "start", "own", "baseline")
    own = {pk: numbers for pk, start, numbers, _ in rows if start == cycle.origin + 1}
    baselines = {pk: baseline for pk, *_, baseline in rows if len(baseline)}
    unpulled = SystemForecast.objects.filter(pk__in=[pk for pk in own if not len(own[pk])])
    own |= {pk: np.concatenate(numbers) for pk, *numbers in unpulled.values_list("pk", *NUMBERS)}
    return {
        pk: replace(Forecast.of(numbers), baseline=baselines.get(pk)) for pk, numbers in own.items()
    }
