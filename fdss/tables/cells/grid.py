"""A sheet as a rectangle of text, whatever file it came from."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fdss.tables.cells.extent import Place
from fdss.tables.cells.looks import Look
from fdss.tables.errors import ReadError
from fdss.tables.limits import MAX_GRID_CELLS
from forecasting.arrays import Ints

Cells = NDArray[np.object_]
# East Asian keyboards type letters, digits and signs in a full-width form too.
NARROWED = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}


@dataclass(frozen=True)
class Source:
    """Where the rows of a joined sheet come from, from `start` on."""

    start: int
    grid: "Grid"
    rows: Ints
    columns: Mapping[int, int]
    is_turned: bool = False  # Its rows are the sheet's columns.


@dataclass(frozen=True)
class Grid:
    cells: Cells
    sheet: str = ""
    separator: str = ""  # Empty for a workbook.
    bare_na_is_missing: bool = False  # As R writes: all text in quotes, and NA without.
    merged: tuple[tuple[int, int, int], ...] = ()  # The first and last row, and the column.
    looks: Sequence[Look] | None = ()  # None if a workbook's formats cannot be read.
    strays: tuple[Place, ...] = ()  # Cells far from all others, which are left out.
    bare_formulas: frozenset[Place] = frozenset()  # They have no result, and read as empty.
    rows_above: int = 0  # Where this is one block of a sheet.
    sources: tuple[Source, ...] = ()
    explained: tuple[int, ...] = ()  # Rows put to use beside the header, such as one of years.
    has_years_apart: bool = False  # The reader wrote them beside their months.
    added: int = 0  # This many of the last columns were made by the reader.

    def row(self, index: int) -> list[str]:
        return [cell.strip() for cell in self.cells[index]]

    def where(self, row: int, column: int) -> str:
        if source := self._source(row):
            own = int(source.rows[max(row - source.start, 0)])
            if source.is_turned:
                return source.grid.where(column, own)
            return source.grid.where(own, source.columns.get(column, column)) + self._on(source)
        return f"row {self.number(row)}, column {letter(column)}"

    def number(self, row: int) -> str:
        """As the person's spreadsheet numbers the row."""
        if source := self._source(row):
            own = int(source.rows[max(row - source.start, 0)])
            if source.is_turned:
                return letter(own)
            return source.grid.number(own) + self._on(source)
        return str(self.rows_above + row + 1)

    def _source(self, row: int) -> Source | None:
        at = bisect_right(self.sources, row, key=lambda source: source.start)
        return self.sources[max(at - 1, 0)] if self.sources else None

    def _on(self, source: Source) -> str:
        return f" of “{source.grid.sheet}”" if source.grid.sheet != self.sheet else ""

    def with_cells(self, texts: Mapping[tuple[int, int], str], emptied: Sequence[int] = ()) -> Self:
        cells = self.cells.copy()
        cells[:, list(emptied)] = ""
        for place, text in texts.items():
            cells[place] = text
        return replace(self, cells=cells)

    def explaining(self, *rows: int) -> Self:
        return replace(self, explained=(*self.explained, *rows))

    def with_column(self, heading: str, header: int | None, column: Cells) -> Self:
        cells = np.column_stack([self.cells, column])
        if header is not None:
            cells[header, -1] = heading
        return replace(self, cells=cells, added=self.added + 1)


def letter(column: int) -> str:
    """As a spreadsheet names its columns: A … Z, AA."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def carried(texts: Iterable[str]) -> list[str]:
    """A heading that is written once holds until the next."""
    latest = ""
    return [latest := text or latest for text in texts]


def distinct(cells: Cells) -> tuple[Ints, list[str]]:
    """A code for each cell and the text for each code, so that a text is looked at only once."""
    codes, texts = _factorized(cells)
    stripped = [text.strip() for text in texts]
    if stripped == texts.tolist():
        return codes, stripped
    merged, texts = pd.factorize(np.array(stripped, dtype=object))
    return merged[codes], texts.tolist()


def _factorized(cells: Cells) -> tuple[Ints, Cells]:
    """Keys come in long runs, and comparing neighbours is quicker than hashing each."""
    if len(cells) < 1_000:
        return pd.factorize(cells)
    if (cells[1:1_000] != cells[:999]).mean() > 0.2:
        return _by_address(cells) if len(set(map(id, cells[:1_000]))) < 500 else pd.factorize(cells)
    starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1]))
    codes, texts = pd.factorize(cells[starts])
    return np.repeat(codes, np.diff(starts, append=len(cells))), texts


def _by_address(cells: Cells) -> tuple[Ints, Cells]:
    """Where equal cells are mostly one object, only one of each needs its text hashed."""
    objects, addresses = pd.factorize(np.frombuffer(cells.tobytes(), np.intp), size_hint=1_024)
    places = np.empty(len(addresses), dtype=np.intp)
    places[objects] = np.arange(len(cells))
    codes, texts = pd.factorize(cells[places])
    return codes[objects], texts


def spread(count: int, most: int = 200) -> Ints:
    """Positions for a sample that includes both ends."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).astype(np.int64))


def check_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_GRID_CELLS:
        raise ReadError(
            f"The table has {rows:,} rows of {columns:,} columns, over the limit of "
            f"{MAX_GRID_CELLS:,} cells. Remove what is not needed, or split the file."
        )
