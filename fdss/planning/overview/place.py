"""Where in the hierarchy the page is, and the ways up and down from there."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from django.db.models import QuerySet, TextField, Value
from django.db.models.functions import Concat, Replace, StrIndex

from fdss.planning.overview.figures import Figures
from fdss.series.models import Cycle
from fdss.totals.models import Ledger, Sums, Total
from fdss.totals.naming import query_for
from forecasting.arrays import Floats, Ints
from forecasting.hierarchy.levels import BLANK


@dataclass(frozen=True)
class Part:
    """A total one level down, with only what is needed to rank it."""

    sums_id: int
    final: Floats
    last_plan: Floats


@dataclass(frozen=True)
class Place:
    cycle: Cycle
    ledger: Ledger
    total: Total
    in_money: bool

    @classmethod
    def find(
        cls, cycle: Cycle, ledger: Ledger, attributes: Sequence[tuple[str, str]], *, in_money: bool
    ) -> Self | None:
        level = _level_with(ledger, {name for name, _ in attributes})
        if level is None:
            return None
        totals = cycle.totals.filter(level=level, query=query_for(attributes))
        total = totals.only("cycle", "level", "attributes", "name", "query", "size").first()
        return cls(cycle, ledger, total, in_money and ledger.priced > 0) if total else None

    @property
    def is_top(self) -> bool:
        return not self.total.attributes

    @cached_property
    def figures(self) -> Figures:
        sums = self.total.sums.get(in_money=self.in_money)
        return Figures.of_total(self.cycle, self.ledger, sums)

    @cached_property
    def members(self) -> Ints:
        return self.total.members.astype(np.int64)

    @property
    def trail(self) -> list[tuple[str, str]]:
        """From the top down to here, each with its name and its query."""
        pairs = self.total.attributes
        crumbs = [(value or BLANK, query_for(pairs[:at])) for at, (_, value) in enumerate(pairs, 1)]
        return [("All series", ""), *crumbs]

    @cached_property
    def splits(self) -> dict[str, int]:
        """The columns by which it can be taken apart next, with the level that each leads to."""
        own = {name for name, _ in self.total.attributes}
        columns = (name for name in self.ledger.hierarchy.columns if name not in own)
        levels = {name: _level_with(self.ledger, own | {name}) for name in columns}
        return {name: level for name, level in levels.items() if level is not None}

    def parts(self, column: str) -> list[Part]:
        """The largest first."""
        sums = Sums.objects.filter(total__in=self._totals_by(column), in_money=self.in_money)
        parts = [Part(*row) for row in sums.values_list("pk", "final", "last_plan")]
        return sorted(parts, key=lambda part: (-part.final.sum(), part.sums_id))

    def _totals_by(self, column: str) -> QuerySet[Total]:
        totals = self.cycle.totals.filter(level=self.splits[column])
        joined = Replace("query", Value("?"), Value("&"), output_field=TextField())
        pairs = Concat(joined, Value("&"), output_field=TextField())
        for own in self.total.attributes:
            # Not `contains`, which ignores letter case on SQLite.
            found = StrIndex(pairs, Value(f"&{query_for([own])[1:]}&"))
            totals = totals.alias(found=found).filter(found__gt=0)
        return totals


def _level_with(ledger: Ledger, columns: set[str]) -> int | None:
    return next((at for at, level in enumerate(ledger.levels) if set(level) == columns), None)
