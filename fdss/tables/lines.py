"""A file of instructions, one a line, such as an edited export. Its header names the columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fdss.tables.decoding import decode
from fdss.tables.delimited import split_text
from fdss.tables.errors import ReadError
from fdss.tables.find_across import HEAD
from fdss.tables.grid import Grid
from fdss.tables.numbers import parse_numbers
from fdss.tables.reading import Notes, some_of
from fdss.tables.workbook import OLD_EXCEL, ZIP, read_sheets
from fdss.tables.writer import undefused
from forecasting.arrays import Floats


@dataclass(frozen=True)
class Lines:
    grid: Grid
    headings: list[str]  # In lower case.
    rows: list[int]

    def texts(self, heading: str) -> list[str]:
        if heading not in self.headings:
            return [""] * len(self.rows)
        cells = self.grid.cells[self.rows, self.headings.index(heading)]
        return [undefused(cell.strip()) for cell in cells]

    def numbers(self, heading: str) -> Floats:
        column = self.headings.index(heading)
        return parse_numbers(
            self.grid.cells[self.rows, column],
            decimal="",
            separator=self.grid.separator,
            clues=[],
            where=lambda at: self.grid.where(self.rows[at], column),
            notes=Notes(),
        )


def read_lines(data: bytes, needed: Sequence[str]) -> Lines:
    is_workbook = data.startswith((ZIP, OLD_EXCEL))
    for grid in (
        read_sheets(data, "")[1] if is_workbook else [split_text(decode(data, "", Notes()))]
    ):
        for header in range(min(HEAD, len(grid.cells))):
            headings = [text.lower() for text in grid.row(header)]
            if set(needed) <= set(headings):
                written = np.flatnonzero((grid.cells != "").any(axis=1))
                return Lines(grid, headings, written[written > header].tolist())
    raise ReadError(f"The file needs a header row with {some_of(needed)} in it.")
