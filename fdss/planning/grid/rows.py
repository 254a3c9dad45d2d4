"""One row of the grid, a series or a total, and its cells."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fdss.display.numbers import decimals_for, format_number
from fdss.planning.grid.columns import Column, Kind
from fdss.planning.grid.keys import TOTAL
from fdss.workbench.models import TaskState
from forecasting.arrays import Bools, Floats

ROUNDING = 1e-9  # As a share. Sums that are moved by differences drift by less.


@dataclass(frozen=True)
class Cell:
    look: str  # Its classes: the column's kind, and whether it is adjusted or waits.
    text: str
    last_year: str
    value: str  # These three are for the script, with all their digits.
    system: str = ""
    asked: str = ""


@dataclass(frozen=True)
class Row:
    key: str
    name: str
    url: str
    label: str  # Empty for a selection that is no stored total.
    system: Floats
    final: Floats
    asked: Floats  # What waits for a manager, and NaN elsewhere.
    last_year: Floats
    within: Sequence[str]  # The keys of the totals that it is a part of.
    size: int = 1
    locked: int = 0  # How many of its series are.
    needs_steps: bool = False
    state: TaskState | None = None
    parts_query: str = ""  # Where a total opens into its parts.
    why_fixed: str = ""  # Why it takes no typing.

    @property
    def is_total(self) -> bool:
        return self.key.startswith(TOTAL)

    @property
    def is_locked(self) -> bool:
        return self.locked == self.size

    @property
    def within_json(self) -> str:
        return json.dumps(list(self.within))

    @cached_property
    def decimals(self) -> int:
        return decimals_for(self.system) if (self.system.round(9) % 1 > 0).any() else 0

    @cached_property
    def adjusted(self) -> Bools:
        differs: Bools = np.abs(self.final - self.system) > ROUNDING * (1 + np.abs(self.system))
        return differs

    def cells(self, columns: Sequence[Column]) -> Iterator[Cell]:
        for column in columns:
            at, part = column.offsets.start, slice(column.offsets.start, column.offsets.stop)
            value, before = float(self.final[part].sum()), float(self.last_year[part].sum())
            shown = format_number(value, self.decimals), format_number(before, self.decimals)
            if column.kind is not Kind.PERIOD:
                yield Cell(column.kind, *shown, repr(value))
                continue
            asked = "" if math.isnan(self.asked[at]) else repr(float(self.asked[at]))
            look = column.kind + " adjusted" * bool(self.adjusted[at]) + " waiting" * bool(asked)
            yield Cell(look, *shown, repr(value), repr(float(self.system[at])), asked)

    def against_last_year(self, offsets: int) -> tuple[float, float | None]:
        """Last year's sum and the change on it. With a gap, they would not be like for like."""
        before = float(self.last_year[:offsets].sum())
        change = (float(self.final[:offsets].sum()) - before) / abs(before) if before else None
        return before, change
