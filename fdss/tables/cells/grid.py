"""A sheet as a rectangle of text, whatever file it came from."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fdss.tables.errors import ReadError
from fdss.tables.limits import MAX_GRID_CELLS
from forecasting.arrays import Ints

Cells = NDArray[np.object_]


@dataclass(frozen=True)
class Grid:
    cells: Cells
    sheet: str = ""
    separator: str = ""  # Empty for a workbook.
    bare_na_is_missing: bool = False  # As R writes: all text in quotes, and NA without.

    def row(self, index: int) -> list[str]:
        return [cell.strip() for cell in self.cells[index]]

    def where(self, row: int, column: int) -> str:
        return f"row {row + 1}, column {letter(column)}"


def letter(column: int) -> str:
    """As a spreadsheet names its columns: A … Z, AA."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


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
    if len(cells) < 1_000 or (cells[1:1_000] != cells[:999]).mean() > 0.2:
        return pd.factorize(cells)
    starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1]))
    codes, texts = pd.factorize(cells[starts])
    return np.repeat(codes, np.diff(starts, append=len(cells))), texts


def spread(count: int, most: int = 200) -> Ints:
    """Positions for a sample that includes both ends."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).astype(np.int64))


def check_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_GRID_CELLS:
        raise ReadError(
            f"The table has {rows:,} rows of {columns:,} columns, over the limit of "
            f"{MAX_GRID_CELLS:,} cells. Remove what is not needed, or split the file."
        )
