"""What else in a file says something about its periods."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fdss.tables.finding.table import Table
from forecasting.arrays import Bools, Floats, Ints

ROWS_SAMPLED = 20_000


@dataclass(frozen=True)
class Clues:
    table: Table
    owner: Ints  # Each row's series.
    values: Callable[[], Floats]  # A row for each row. Only a few calendars need them.
    kept: Bools | None = None  # The period texts in question, if not all.

    def only(self, kept: Bools) -> Self:
        return replace(self, kept=kept)

    @cached_property
    def heading(self) -> str:
        """Of the periods. Where they run across, it is what stands in the corner."""
        table = self.table
        if table.header is None:
            return ""
        if not table.across:
            return " ".join(table.columns[index].heading for index in table.period_columns)
        above = table.grid.cells[max(table.header - 1, 0) : table.header + 1]
        return " ".join(above[:, : table.period_columns[0] + 1].ravel())

    @cached_property
    def title(self) -> str:
        return " ".join(self.table.grid.cells[: self.table.header or 0, :20].ravel())[:2_000]

    @property
    def has_year_apart(self) -> bool:
        """Whether years stand in cells of their own, so that they need not be the calendar's."""
        table = self.table
        return table.grid.has_years_apart or (not table.across and len(table.period_columns) > 1)

    @cached_property
    def strides(self) -> tuple[Ints, Ints]:
        """Pairs of period texts that follow each other within a series, as the file has them."""
        codes = self.table.period_codes
        if self.table.across:
            is_step = codes[:-1] != codes[1:]
        else:
            order = np.argsort(self.owner[:ROWS_SAMPLED], kind="stable")
            codes = codes[order]
            is_step = (codes[:-1] != codes[1:]) & (np.diff(self.owner[order]) == 0)
        return codes[:-1][is_step], codes[1:][is_step]

    @cached_property
    def sizes(self) -> Floats:
        """For each period text, the mean size of its values. NaN where it has none."""
        values, count = np.abs(self.values()), len(self.table.period_texts)
        codes = self.table.period_codes
        at = np.broadcast_to(codes if self.table.across else codes[:, None], values.shape)
        known = np.isfinite(values)
        counts = np.bincount(at[known], minlength=count)
        sums = np.bincount(at[known], values[known], minlength=count)
        sizes: Floats = np.where(counts, sums / np.maximum(counts, 1), np.nan)
        return sizes if self.kept is None else sizes[self.kept]
