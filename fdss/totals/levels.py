"""A cycle's levels and totals, by the names that files and programs know them by."""

from dataclasses import dataclass

import numpy as np
from django.db.models import Count

from fdss.errors import InputError
from fdss.series.levels import level_title
from fdss.series.models import Cycle
from fdss.tables.reading import quoted
from fdss.totals.models import Ledger, Total
from forecasting.hierarchy import levels


@dataclass(frozen=True)
class SummedLevel:
    number: int  # What its totals have as their `level`.
    columns: levels.Level
    title: str
    count: int

    @property
    def name(self) -> str:
        return levels.level_name(self.columns)


def levels_in(ledger: Ledger) -> list[SummedLevel]:
    rows = Total.objects.filter(cycle=ledger.cycle_id).values_list("level").annotate(Count("pk"))
    return [
        SummedLevel(number, columns, level_title(columns, ledger.hierarchy), count)
        for number, count in sorted(rows)
        for columns in [ledger.level(number)]
    ]


def level_named(ledger: Ledger, name: str) -> SummedLevel:
    known = levels_in(ledger)
    for level in sorted(known, key=lambda one: one.name != name):
        if level.name.casefold() == name.casefold():
            return level
    choice = ", ".join(level.name for level in known)
    raise InputError(f"There is no level {quoted(name)}. The levels of totals are {choice}.")


def total_names(cycle: Cycle) -> dict[int, str]:
    """By id, as the command writes them: no series and no other total has the same."""
    stored = dict(cycle.totals.order_by("pk").values_list("pk", "attributes"))
    nobody = np.empty(0, dtype=np.int64)
    totals = [
        levels.Total(tuple(dict(pairs)), tuple(dict(pairs).values()), nobody)
        for pairs in stored.values()
    ]
    keys = cycle.dataset.series.values_list("key", flat=True)
    return dict(zip(stored, levels.distinct_names(totals, keys), strict=True))
