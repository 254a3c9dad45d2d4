"""The table inside a sheet, once titles, notes and totals are set aside."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from fdss.tables.cells.grid import Cells, Grid, distinct, letter, spread
from fdss.tables.errors import ReadError
from fdss.tables.parsing.numbers import is_missing, is_value
from fdss.tables.parsing.spellings import NEW_SINCE_0_1, commonest_spelling
from fdss.tables.reading import quoted, some_of
from forecasting.arrays import Bools, Ints


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    name: str  # The heading where there is one and it is the only such; else `#3`.
    cells: Cells
    is_added: bool = False  # Made by the reader, of the groups that the rows are in.

    @cached_property
    def coded(self) -> tuple[Ints, list[str]]:
        return distinct(self.cells)

    @cached_property
    def sample(self) -> list[str]:
        """Some cells that hold something, from all over the column."""
        written = self.cells[spread(len(self.cells))]
        if not all(written):
            written = self.cells[self.cells != ""]
            written = written[spread(len(written))]
        return [text for cell in written if not is_missing(text := cell.strip())]

    @cached_property
    def is_numeric(self) -> bool:
        """Mostly, so that one bad cell gets an error and does not turn the column into text."""
        count = sum(map(is_value, self.sample))
        return 2 * count > len(self.sample) and not self.is_added

    @property
    def is_dates(self) -> bool:
        spelling, count = commonest_spelling(self.sample)
        could_be_codes = spelling.is_number or spelling in NEW_SINCE_0_1 or self.is_added
        return not could_be_codes and 2 * count > len(self.sample)

    def __str__(self) -> str:
        return quoted(self.heading) if self.heading else f"column {letter(self.index)}"


@dataclass(frozen=True)
class Table:
    grid: Grid
    header: int | None
    rows: Ints
    period_columns: tuple[int, ...]
    period_codes: Ints  # One for each row or, where periods run across, for each period column.
    period_texts: list[str]
    across: bool = False
    subheaders: tuple[int, ...] = ()  # Units and the like, between the header and the data.
    clues: tuple[str, ...] = ()  # The numbers in rows that were left out.
    described: dict[int, dict[str, str]] = field(default_factory=dict)  # By two header rows.
    part_starts: tuple[int, ...] = ()  # The first rows of joined tables, each with its own periods.

    @cached_property
    def columns(self) -> list[Column]:
        headings = headings_in(self.grid, self.header)
        folded = [heading.casefold() for heading in headings]
        twice = {one for one, other in pairwise(sorted(folded)) if one == other}
        first, last = self.rows[0], self.rows[-1]
        rows = slice(first, last + 1) if last + 1 - first == len(self.rows) else self.rows
        return [
            Column(
                index,
                heading,
                heading if heading and heading.casefold() not in twice else f"#{index + 1}",
                self.grid.cells[:, index][rows],
                is_added=index >= len(headings) - self.grid.added,
            )
            for index, heading in enumerate(headings)
        ]

    @property
    def in_order(self) -> list[Column]:
        """A group comes before what is in it."""
        return sorted(self.columns, key=lambda column: not column.is_added)

    @property
    def row_periods(self) -> Ints:
        """The same number for rows that must have different keys."""
        if not self.across:
            return self.period_codes
        return np.searchsorted(np.array(self.part_starts), self.rows, side="right")

    def only(self, rows: Bools) -> Self:
        if self.across:
            return replace(self, rows=self.rows[rows])
        used, codes = np.unique(self.period_codes[rows], return_inverse=True)
        texts = [self.period_texts[code] for code in used]
        return replace(self, rows=self.rows[rows], period_codes=codes, period_texts=texts)

    def column(self, name: str) -> Column:
        return self.columns[find_column([column.heading for column in self.columns], name)]

    def where_period(self, code: int) -> str:
        at = int((self.period_codes == code).argmax())
        if self.across:
            return self.grid.where(self.header or 0, self.period_columns[at])
        return self.grid.where(int(self.rows[at]), self.period_columns[0])


def headings_in(grid: Grid, header: int | None) -> list[str]:
    return [""] * grid.cells.shape[1] if header is None else grid.row(header)


def find_column(headings: list[str], name: str) -> int:
    folded, wanted = [heading.casefold() for heading in headings], name.strip().casefold()
    if wanted in folded:
        return folded.index(wanted)
    position = wanted.removeprefix("#")
    if position.isdecimal() and 1 <= int(position) <= len(headings):
        return int(position) - 1
    known = [quoted(heading) for heading in headings if heading]
    there = (
        f"There is {some_of(known)}." if known else "Without a header, they are #1, #2 and so on."
    )
    raise ReadError(f"There is no column {quoted(name)}. {there}")
