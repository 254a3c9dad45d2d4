"""How far a sheet reaches, and which of its cells are strays far from the table."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from fdss.tables.limits import CELLS_PER_WRITTEN, FREE_CELLS, MAX_GRID_CELLS

SMALL = 100_000  # Cells. Such a sheet is read whole, wherever they are.
FAR_ROWS, FAR_COLUMNS = 1_000, 100  # So many empty ones set a stray apart.
MOST_STRAYS = 100

Place = tuple[int, int]  # A row and a column, from 0.


class Written(NamedTuple):
    """A cell with something in it. One that repeats has the place of its last copy."""

    row: int
    column: int
    copies: int = 1
    span: tuple[int, int] = (0, 0)  # Its bytes in the sheet's part,
    blank: bytes = b""  # and what would stand there if it were empty.


@dataclass(frozen=True)
class Extent:
    height: int
    width: int
    written: int
    has_strays: bool = False  # They lie beyond the height or the width.

    def holds(self, cell: Written) -> bool:
        return cell.row < self.height and cell.column < self.width


class TooLargeError(Exception):
    def __init__(self, sheet: str, extent: Extent) -> None:
        super().__init__(sheet, extent)
        self.sheet, self.extent = sheet, extent


class Room:
    """The cells that a workbook's sheets may span between them."""

    def __init__(self) -> None:
        self.spanned = self.written = 0

    def take(self, sheet: str, extent: Extent) -> None:
        self.spanned += extent.height * extent.width
        self.written += extent.written
        if self.spanned > min(MAX_GRID_CELLS, FREE_CELLS + CELLS_PER_WRITTEN * self.written):
            raise TooLargeError(sheet, extent)


def is_compact(height: int, width: int, written: int) -> bool:
    return height * width <= max(SMALL, 4 * written)


def extent_of(cells: Iterable[Written]) -> Extent:
    rows, columns, written = Counter[int](), Counter[int](), 0
    for row, column, copies, _, _ in cells:
        rows[row] += copies
        columns[column] += copies
        written += 1
    whole = max(rows, default=-1) + 1, max(columns, default=-1) + 1
    if is_compact(*whole, written):
        return Extent(*whole, written)
    most = min(MOST_STRAYS, (written - 1) // 2)
    near = _edge(rows, FAR_ROWS, most), _edge(columns, FAR_COLUMNS, most)
    return Extent(*near, written, has_strays=near != whole)


def _edge(counts: Counter[int], gap: int, most: int) -> int:
    """The start of the first gap with only a few cells beyond it, or else the end."""
    edge, beyond = max(counts) + 1, 0
    for later, earlier in pairwise(sorted(counts, reverse=True)):
        if (beyond := beyond + counts[later]) > most:
            break
        if later - earlier > gap:
            edge = earlier + 1
    return edge
