"""The numbers of a total or a series over time, and comparisons of like with like."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from fdss.series.models import Cycle
from fdss.totals.models import Entry, Ledger, Sums
from forecasting.arrays import Floats, window

NOTABLE_GAP = 0.01  # Of the actuals. Slow movers have gaps all the time, which move no total.


@dataclass(frozen=True)
class Comparison:
    """Two sums over the same periods: those for which both sides have a number."""

    now: float
    then: float
    is_partial: bool = False  # So some of the periods that were asked for are left out.

    @classmethod
    def of(cls, now: Floats, then: Floats) -> Self | None:
        """A leap day makes one side longer, and counts unless there are gaps as well."""
        if np.isfinite(now).all() and np.isfinite(then).all() and len(now) and len(then):
            return cls(float(now.sum()), float(then.sum()))
        count = min(len(now), len(then))
        now, then = now[:count], then[:count]
        if not (both := np.isfinite(now + then)).any():
            return None
        is_partial = bool((np.isfinite(now) != np.isfinite(then)).any())
        return cls(float(now[both].sum()), float(then[both].sum()), is_partial)

    @property
    def difference(self) -> float:
        return 0.0 if np.isclose(self.now, self.then, rtol=1e-9, atol=0) else self.now - self.then

    @property
    def share(self) -> float | None:
        return self.difference / abs(self.then) if self.then else None


@dataclass(frozen=True)
class Figures:
    origin: int
    actuals: Floats  # They end at the origin.
    system: Floats
    final: Floats
    last_plan_start: int
    last_plan: Floats
    unreported: Floats = field(default_factory=lambda: np.empty(0))  # Along the actuals.

    @classmethod
    def of_total(cls, cycle: Cycle, ledger: Ledger, sums: Sums) -> Self:
        start = cycle.origin + 1 if ledger.last_plan_start is None else ledger.last_plan_start
        numbers = sums.actuals, sums.system, sums.final
        return cls(cycle.origin, *numbers, start, sums.last_plan, sums.unreported)

    @classmethod
    def of_series(cls, cycle: Cycle, entry: Entry, *, in_money: bool) -> Self:
        price = (np.nan if entry.price is None else entry.price) if in_money else 1.0
        history, origin = entry.history, cycle.origin
        actuals = history.over(history.start, max(origin + 1 - history.start, 0)) * price
        system, final, plan = (one * price for one in (entry.system, entry.final, entry.last_plan))
        return cls(origin, actuals, system, final, origin + 1, plan)

    @property
    def first(self) -> int:
        return self.origin + 1 - len(self.actuals)

    @cached_property
    def first_known(self) -> int:
        known = np.flatnonzero(np.isfinite(self.actuals))
        return self.first + int(known[0]) if known.size else self.origin + 1

    @property
    def ahead(self) -> range:
        return range(self.origin + 1, self.origin + 1 + len(self.final))

    @property
    def planned(self) -> range:
        """The periods that the last cycle forecast."""
        return range(self.last_plan_start, self.last_plan_start + len(self.last_plan))

    @cached_property
    def _outlook(self) -> Floats:
        return np.concatenate([self.actuals, self.final])

    def outlook(self, periods: range) -> Floats:
        """The actuals, and after them the final forecast."""
        return window(self.first, self._outlook, periods.start, len(periods))

    def by_system(self, periods: range) -> Floats:
        values = np.concatenate([self.actuals, self.system])
        return window(self.first, values, periods.start, len(periods))

    def lacking(self, periods: range) -> float | None:
        """What some series' gaps probably leave out of the actuals, if that is enough to notice."""
        actuals, unreported = (
            window(self.first, values, periods.start, len(periods))
            for values in (self.actuals, self.unreported)
        )
        amount = float(np.nansum(unreported[np.isfinite(actuals)]))
        return amount if amount > NOTABLE_GAP * np.nansum(np.abs(actuals)) else None

    def against(self, periods: range, earlier: range) -> Comparison | None:
        return Comparison.of(self.outlook(periods), self.outlook(earlier))

    def against_last_plan(self, periods: range) -> Comparison | None:
        """Periods that were already past in the last cycle count as their actuals on both sides."""
        if not overlap(periods, self.planned):
            return None
        now = self.outlook(periods)
        plan = window(self.last_plan_start, self.last_plan, periods.start, len(periods))
        return Comparison.of(now, np.where(np.array(periods) < self.last_plan_start, now, plan))


def overlap(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))


def known_sum(values: Floats) -> float | None:
    return float(np.nansum(values)) if np.isfinite(values).any() else None
