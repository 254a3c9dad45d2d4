"""The series of a total as arrays, a row for each, so that any number can be changed at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from fdss.forecasts.models import SystemForecast
from fdss.guidance.versions import policy_of, version_for
from fdss.jobs.services import batches
from fdss.series.models import Cycle
from forecasting.arrays import Bools, Floats, Ints, overlaid
from scoring.label import Label

AT_ONCE = 2_000
STATE = ("kept_label", "is_locked", "waiting", "standing__start", "standing__numbers")


@dataclass(frozen=True)
class Members:
    history_ids: Ints
    series_ids: Ints
    system: Floats
    numbers: Floats  # People's, and NaN where the system's stand.
    low: Floats  # Each series' own approval limits, which its label sets.
    high: Floats
    is_locked: Bools
    is_waiting: Bools

    @classmethod
    def of(cls, cycle: Cycle, history_ids: Sequence[int]) -> Self:
        """In their order. Those with no forecast for the cycle's periods are left out."""
        policy, start = policy_of(version_for(cycle)), cycle.origin + 1
        bounds = {str(label): policy.stance(label).bounds for label in Label}
        names = "start", "history__series", "label", "point", "lo_80", "hi_80", "lo_95", "hi_95"
        columns = *names, *(f"history__state__{name}" for name in STATE)
        none, facts, arrays = np.full(cycle.horizon, np.nan), [], []
        for ids in batches(history_ids, AT_ONCE):
            rows = SystemForecast.objects.filter(pk__in=ids).values_list("pk", *columns)
            found = {pk: row for pk, first, *row in rows if first == start}
            for pk in filter(found.__contains__, ids):
                series, label, point, *limits, kept, is_locked, waiting, first, own = found[pk]
                low, high = limits[:2] if bounds[kept or label] == 80 else limits[2:]
                facts.append((pk, series, bool(is_locked), bool(waiting)))
                arrays.append(np.array([point, own if first == start else none, low, high]))
        pks, series_ids, locks, waits = np.array(facts, dtype=np.int64).reshape(-1, 4).T
        system, numbers, lows, highs = np.reshape(arrays, (-1, 4, cycle.horizon)).swapaxes(0, 1)
        return cls(pks, series_ids, system, numbers, lows, highs, locks > 0, waits > 0)

    @property
    def final(self) -> Floats:
        return overlaid(self.system, self.numbers)
