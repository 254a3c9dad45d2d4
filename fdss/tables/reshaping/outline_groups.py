"""Groups and their rows under each period of one column, told apart by their sums."""

import numpy as np

from fdss.tables.cells.grid import Grid
from fdss.tables.errors import ReadError
from fdss.tables.parsing.numbers import parse_numbers
from fdss.tables.reading import Notes
from forecasting.arrays import Floats


def group_rows(grid: Grid, blocks: list[list[int]]) -> dict[int, int] | None:
    """For each member's row, that of its group. None unless every block is made of such groups."""
    rows = [row for block in blocks for row in block]
    column = int((grid.cells[rows, 1:] != "").sum(axis=0).argmax()) + 1
    for decimal in ".,":
        try:
            values = parse_numbers(
                grid.cells[rows, column],
                decimal=decimal,
                separator=grid.separator,
                clues=[],
                where=str,
                notes=Notes(),
            )
        except ReadError:
            continue
        by_row = np.zeros(len(grid.cells))
        by_row[rows] = np.nan_to_num(values)
        found = [_groups(block, by_row[block]) for block in blocks]
        if all(found):
            return {row: group for one in found for row, group in one.items()}
    return None


def _groups(rows: list[int], values: Floats) -> dict[int, int]:
    groups, at = dict[int, int](), 0
    while at < len(rows):
        adds_up = np.isclose(np.cumsum(values[at + 1 :]), values[at], rtol=1e-9)
        if not adds_up.any():
            return {}
        end = at + 2 + int(adds_up.argmax())
        if end < len(rows) and not values[end]:
            return {}  # A zero could end this group or head the next.
        groups |= dict.fromkeys(rows[at + 1 : end], rows[at])
        at = end
    return groups
