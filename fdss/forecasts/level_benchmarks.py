"""Whether summing or reconciling has done better on a dataset's own history, level by level."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from django.db.models import Min

from fdss.errors import InputError
from fdss.forecasts.models import LevelBenchmark
from fdss.series.levels import level_title
from fdss.series.models import Adding, Cycle
from forecasting.hierarchy.comparison import Tallies, Tally, merged
from forecasting.hierarchy.levels import Hierarchy

FEWEST_SEEN = 4  # Periods before an origin.
EVEN = 0.01  # A smaller difference in error is called none.


def origins_in(cycle: Cycle, *, horizon: int, origins: int) -> range:
    """The latest from which the whole horizon has its actuals."""
    if not cycle.dataset.adds_up:
        raise InputError("These series do not add up. If they do, say so in the settings.")
    first = cycle.histories.aggregate(first=Min("start"))["first"]
    if possible := range(first + FEWEST_SEEN - 1, cycle.origin + 1 - horizon):
        return possible[-origins:]
    raise InputError(f"The history is too short to test {horizon:,} periods ahead. Try fewer.")


def to_json(tallies: Tallies) -> list[Any]:
    return [
        [level, one.count, one.scaled_errors.tolist(), one.errors.tolist(), one.volume]
        for level, one in tallies.items()
    ]


def from_json(origins: Iterable[list[Any]]) -> Tallies:
    return merged(
        {
            None if level is None else tuple(level): Tally(
                count, np.array(scaled), np.array(errors), volume
            )
            for level, count, scaled, errors, volume in rows
        }
        for rows in origins
    )


@dataclass(frozen=True)
class LevelRecord:
    title: str
    mase: list[float]  # Bottom-up, then reconciled.
    bias: list[float]

    @property
    def change(self) -> float:
        """−0.1 is an error a tenth lower for reconciling."""
        summed, reconciled = self.mase
        return reconciled / summed - 1 if summed else float(reconciled > 0)

    @property
    def better(self) -> Adding | None:
        return _better(self.change)


@dataclass(frozen=True)
class Comparison:
    benchmark: LevelBenchmark
    records: list[LevelRecord]  # From the top down to the series.

    @classmethod
    def latest_in(cls, cycle: Cycle) -> Self | None:
        """One from an earlier cycle still says something, as long as the levels are the same."""
        dataset = cycle.dataset
        made = LevelBenchmark.objects.filter(
            cycle__dataset=dataset, cycle__number__lte=cycle.number
        )
        benchmark = made.select_related("cycle").order_by("pk").last()
        if benchmark is None or benchmark.dimensions != dataset.dimensions:
            return None
        records = [
            LevelRecord(_title(level, dataset.hierarchy), one.mase.tolist(), one.bias.tolist())
            for level, one in from_json([benchmark.tallies]).items()
            if one.count
        ]
        return cls(benchmark, records)

    @cached_property
    def change(self) -> float:
        """Every level counts the same, however many totals it has."""
        return float(np.mean([one.change for one in self.records]))

    @property
    def better(self) -> Adding | None:
        return _better(self.change)

    @property
    def verdict(self) -> str:
        if self.better is None:
            return "Reconciling and bottom-up did about equally well on this history."
        wins = sum(one.better == self.better for one in self.records)
        winner, way = ("Reconciling", "lowered") if self.change < 0 else ("Bottom-up", "raised")
        return (
            f"{winner} did better at {wins} of {len(self.records)} levels. "
            f"On average, reconciling {way} the error by {abs(self.change):.0%}."
        )


def _better(change: float) -> Adding | None:
    if abs(change) < EVEN:
        return None
    return Adding.RECONCILED if change < 0 else Adding.BOTTOM_UP


def _title(level: tuple[str, ...] | None, hierarchy: Hierarchy) -> str:
    return "Series" if level is None else level_title(level, hierarchy)
