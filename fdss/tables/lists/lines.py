"""A file of instructions, one a line, such as an edited export. Its header names the columns."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from fdss.tables.cells.decoding import decode
from fdss.tables.cells.delimited import split_text
from fdss.tables.cells.grid import Grid
from fdss.tables.cells.workbook import is_workbook, read_sheets
from fdss.tables.errors import ReadError
from fdss.tables.finding.find_across import HEAD
from fdss.tables.lists.keys import as_stored, with_known_codes
from fdss.tables.parsing.numbers import parse_numbers
from fdss.tables.precedent import NO_PRECEDENT, Precedent
from fdss.tables.reading import Notes, quoted, some_of
from fdss.tables.writing.writer import undefused
from forecasting.arrays import Floats


@dataclass(frozen=True)
class Lines:
    grid: Grid
    headings: list[str]  # In lower case.
    rows: list[int]
    is_one_of_several: bool
    keys: Collection[str] = ()  # Of the dataset's series.

    def texts(self, heading: str) -> list[str]:
        if heading not in self.headings:
            return [""] * len(self.rows)
        cells = self.grid.cells[self.rows, self.headings.index(heading)]
        texts = [undefused(cell.strip()) for cell in cells]
        return as_stored(texts, self.keys) if heading == "series" else texts

    def numbers(self, columns: Sequence[int]) -> Floats:
        """A row for each line. Excel writes a decimal comma where it separates by semicolons."""
        return parse_numbers(
            self.grid.cells[np.ix_(self.rows, columns)].ravel(),
            decimal="",
            separator=self.grid.separator,
            clues=[],
            where=lambda at: self.place(self.rows[at // len(columns)], columns[at % len(columns)]),
            notes=Notes(),
            usual="," if self.grid.separator == ";" else ".",
        ).reshape(len(self.rows), len(columns))

    def place(self, row: int, column: int | None = None) -> str:
        cell = f"row {row + 1}" if column is None else self.grid.where(row, column)
        return f"{cell} of {quoted(self.grid.sheet)}" if self.is_one_of_several else cell


def read_lines(data: bytes, needed: Sequence[str], known: Precedent = NO_PRECEDENT) -> list[Lines]:
    """Those of every sheet that has the needed headings."""
    if is_workbook(data):
        grids = [with_known_codes(one, known.keys) for one in read_sheets(data, "")[1]]
    else:
        grids = [split_text(decode(data, "", Notes(), known.encoding))]
    found = []
    for grid in grids:
        for header in range(min(HEAD, len(grid.cells))):
            headings = [text.lower() for text in grid.row(header)]
            if set(needed) <= set(headings):
                written = np.flatnonzero((grid.cells != "").any(axis=1))
                rows = written[written > header].tolist()
                found.append(Lines(grid, headings, rows, len(grids) > 1, known.keys))
                break
    if not found:
        raise ReadError(f"The file needs a header row with {some_of(needed)} in it.")
    return found
