"""Value added at a level: the errors of the totals' forecasts, in which their series' cancel."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import add
from typing import Any

import numpy as np

from fdss.review.levels import Level
from fdss.review.models import LevelSums
from fdss.series.models import Cycle
from fdss.tables.writing.writer import Row, cells_of
from fdss.totals.models import Ledger, Sums, Total
from fdss.workbench.adjusting.past import CYCLES_KEPT
from forecasting.arrays import Floats
from forecasting.value_added import Tally

SUMS = 8  # Cycles, periods, actuals, three errors, and two of them with their signs.


@dataclass(frozen=True)
class TotalRecord:
    total: Total
    tally: Tally
    biases: list[float]  # Of the system and the final forecast, as shares of the actuals.


@dataclass(frozen=True)
class LevelRecord:
    """`level` is one of the latest cycle's, whose sums have the actuals."""

    cycle: Cycle
    level: Level

    @cached_property
    def records(self) -> list[TotalRecord]:
        """Those that missed by the most units come first."""
        stored = LevelSums.objects.filter(cycle=self.cycle, level=self.level.number).last()
        sums = stored if stored and stored.ledgers == self._ledgers else self.worked_out()
        totals = self.level.totals.defer("attributes", "explanation", "reason", "warnings")
        rows = {pk: rest for pk, *rest in sums.rows.reshape(-1, 1 + SUMS).tolist()}
        found = (_record(one, rows[one.pk]) for one in totals if one.pk in rows)
        return sorted(found, key=lambda one: -one.tally.final_error)

    def worked_out(self) -> LevelSums:
        """Not yet saved."""
        queries = dict(self.level.totals.values_list("pk", "query"))
        sums = np.zeros((SUMS, len(queries)))
        for rows in self._points(list(queries.values())):
            known = np.asarray(np.isfinite(rows).all(axis=0))
            actual, *forecasts = np.where(known, rows, 0)
            errors = np.array(forecasts) - actual
            parts = np.array([known, np.abs(actual), *np.abs(errors), *errors[1:]]).sum(axis=2)
            sums += np.vstack([known.any(axis=1), parts])
        table = np.column_stack([list(queries), sums.T])[sums[0] > 0].ravel()
        return LevelSums(
            cycle=self.cycle, level=self.level.number, ledgers=self._ledgers, rows=table
        )

    @property
    def _ledgers(self) -> list[int]:
        return [self.level.ledger.pk, *(level.ledger.pk for *_, level in self._earlier if level)]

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

    def _points(self, queries: list[str]) -> Iterator[Floats]:
        """For each earlier cycle: the actuals and the naive, system and final forecasts.

        Each of those has a row for each total and a column for each period.
        """
        first = min((cycle.origin for cycle, *_ in self._earlier), default=self.cycle.origin)
        by_query = self.level.actuals(first, count := self.cycle.origin + 1 - first)
        actuals = np.array([by_query.get(one, np.full(count, np.nan)) for one in queries])
        places = {query: at for at, query in enumerate(queries)}
        published = _published([level for *_, level in self._earlier if level])
        for cycle, *_ in self._earlier:
            if own := [row for row in published[cycle.pk] if row[0] in places]:
                names, lasts, system, final = zip(*own, strict=True)
                at = [places[name] for name in names]
                known = actuals[at, cycle.origin - first :][:, : 1 + len(system[0])]
                last, ahead = np.array(lasts, float), known.shape[1] - 1
                rows = np.full((4, len(queries), ahead), np.nan)
                rows[0, at] = known[:, 1:]
                rows[1, at] = np.where(np.isnan(last), known[:, 0], last)[:, None]
                rows[2:, at] = np.array([system, final])[:, :, :ahead]
                yield rows


def _record(total: Total, sums: list[float]) -> TotalRecord:
    cycles, periods, actual, naive, system, final, *excess = sums
    spread = system * system, final * final, system * final
    tally = Tally(periods, cycles, 1, actual, naive, system, final, *spread)
    return TotalRecord(total, tally, [one / (actual or np.nan) for one in excess])


def _published(levels: list[Level]) -> dict[int, list[list[Any]]]:
    """By cycle: each total's query, its last value at the time, and its two forecasts."""
    cycles_at, by_cycle = defaultdict(list), defaultdict(list)
    for level in levels:
        cycles_at[level.number].append(level.ledger.cycle_id)
    for number, cycles in cycles_at.items():
        sums = Sums.objects.filter(total__cycle__in=cycles, total__level=number, in_money=False)
        columns = "total__cycle", "total__query", "total__warnings__last", "system", "final"
        for cycle, *row in sums.values_list(*columns):
            by_cycle[cycle].append(row)
    return by_cycle
