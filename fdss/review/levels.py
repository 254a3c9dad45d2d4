"""Choosing a level of a cycle's totals, and what has since happened to each total."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.db.models import QuerySet

from fdss.series.models import Cycle
from fdss.totals.models import Ledger, Sums, Total
from forecasting.arrays import Floats, window


@dataclass(frozen=True)
class Level:
    ledger: Ledger
    number: int

    @property
    def columns(self) -> tuple[str, ...]:
        return self.ledger.level(self.number)

    @property
    def title(self) -> str:
        return f"By {' and '.join(self.columns)}" if self.columns else "The grand total"

    @property
    def totals(self) -> QuerySet[Total]:
        """The largest first, and without their arrays."""
        totals = Total.objects.filter(cycle=self.ledger.cycle_id, level=self.number)
        return totals.defer("members", "history", "own", "bottom_up").order_by("-volume", "pk")

    def among(self, ledger: Ledger) -> "Level | None":
        """The level with the same columns in another cycle."""
        same = (one for one in levels_of(ledger) if set(one.columns) == set(self.columns))
        return next(same, None)

    def actuals(self, start: int, count: int) -> dict[str, Floats]:
        """In units, by the query of each total."""
        sums = Sums.objects.filter(total__in=self.totals.values("pk"), in_money=False)
        rows = sums.values_list("total__query", "actuals").iterator(200)
        return {query: window(self.ledger.first, values, start, count) for query, values in rows}


def levels_of(ledger: Ledger | None) -> list[Level]:
    return [Level(ledger, number) for number in range(len(ledger.levels))] if ledger else []


def levels_in(cycle: Cycle) -> list[Level]:
    """None while the cycle is not summed, or if its series do not add up."""
    return levels_of(Ledger.objects.filter(cycle=cycle).first() if cycle.dataset.adds_up else None)


def chosen_among(levels: list[Level], query: Mapping[str, object]) -> Level | None:
    """None stands for the series themselves."""
    return next((one for one in levels if str(one.number) == query.get("level")), None)
