"""Value added at a level: the errors of the totals' forecasts, in which their series' cancel."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import add
from typing import Self

import numpy as np

from fdss.review.levels import Level
from fdss.series.models import Cycle
from fdss.tables.writing.writer import Row, cells_of
from fdss.totals.models import Ledger, Sums, Total
from fdss.workbench.past import CYCLES_KEPT
from forecasting.arrays import Floats
from forecasting.value_added import Tally


@dataclass(frozen=True)
class TotalRecord:
    total: Total
    tally: Tally
    biases: list[float]  # Of the system and the final forecast, as shares of the actuals.

    @classmethod
    def of(cls, total: Total, by_cycle: list[Floats]) -> Self:
        """Each has rows for the actuals and for the naive, system and final forecasts."""
        rows = np.hstack(by_cycle)
        errors, actual = rows[1:] - rows[0], float(np.abs(rows[0]).sum())
        naive, system, final = np.abs(errors).sum(axis=1).tolist()
        spread = system * system, final * final, system * final
        tally = Tally(rows.shape[1], len(by_cycle), 1, actual, naive, system, final, *spread)
        return cls(total, tally, (errors[1:].sum(axis=1) / (actual or np.nan)).tolist())


@dataclass(frozen=True)
class LevelRecord:
    """`level` is one of the latest cycle's, whose sums have the actuals."""

    cycle: Cycle
    level: Level

    @cached_property
    def records(self) -> list[TotalRecord]:
        """Those that missed by the most units come first."""
        points = self._points()
        found = (
            TotalRecord.of(one, points[one.query]) for one in self.level.totals if points[one.query]
        )
        return sorted(found, key=lambda one: -one.tally.final_error)

    @property
    def overall(self) -> Tally | None:
        return reduce(add, (one.tally for one in self.records)) if self.records else None

    @property
    def left_out(self) -> list[Cycle]:
        """Earlier cycles that have no totals at this level."""
        return [cycle for cycle, _, level in self._earlier if level is None]

    @property
    def to_add_up(self) -> list[Cycle]:
        """Of those. A reconciled cycle keeps its totals, since they explain its forecasts."""
        dimensions = self.level.ledger.dimensions
        return [
            cycle
            for cycle, ledger, level in self._earlier
            if not (level or cycle.thinned_at)
            and not (ledger and (ledger.is_reconciled or ledger.dimensions == dimensions))
        ]

    def rows(self) -> Iterator[Row]:
        wapes = "naive_wape", "system_wape", "final_wape"
        yield ["total", "periods", "actual", *wapes, "value_added", "system_bias", "final_bias"]
        for one in self.records:
            shares = cells_of(np.array([*one.tally.wapes, one.tally.gain, *one.biases]))
            yield one.total.name, int(one.tally.periods), one.tally.actual, *shares

    @cached_property
    def _earlier(self) -> list[tuple[Cycle, Ledger | None, Level | None]]:
        numbers = self.cycle.number - CYCLES_KEPT, self.cycle.number - 1
        cycles = list(self.cycle.dataset.cycles.filter(number__range=numbers).order_by("number"))
        ledgers = {one.cycle_id: one for one in Ledger.objects.filter(cycle__in=cycles)}
        return [
            (cycle, ledger := ledgers.get(cycle.pk), self.level.among(ledger) if ledger else None)
            for cycle in cycles
        ]

    def _points(self) -> dict[str, list[Floats]]:
        points: dict[str, list[Floats]] = defaultdict(list)
        first = min((cycle.origin for cycle, *_ in self._earlier), default=self.cycle.origin)
        actuals = self.level.actuals(first, self.cycle.origin + 1 - first)
        for cycle, _, level in self._earlier:
            for query, last, system, final in _published(level) if level else ():
                if query in actuals:
                    known = actuals[query][cycle.origin - first :][: 1 + len(system)]
                    count, naive = len(known) - 1, known[0] if last is None else last
                    rows = np.array([known[1:], [naive] * count, system[:count], final[:count]])
                    if (whole := np.isfinite(rows).all(axis=0)).any():
                        points[query].append(rows[:, whole])
        return points


def _published(level: Level) -> list[tuple[str, float | None, Floats, Floats]]:
    """Each total's query, its last value at the time, and its system and final forecasts."""
    sums = Sums.objects.filter(total__in=level.totals.values("pk"), in_money=False)
    return list(sums.values_list("total__query", "total__warnings__last", "system", "final"))
