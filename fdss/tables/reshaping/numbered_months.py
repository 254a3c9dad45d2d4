"""Months that carry their number in the year, as in `01-Apr`, so that they sort."""

import re
from dataclasses import replace

from fdss.tables.cells.grid import Grid, distinct
from fdss.tables.parsing.moments import MONTH_NUMBERS

TOP, MOST_COLUMNS = 20, 30
_NUMBERED = re.compile(r"[pm]?(0?[1-9]|1[0-2])[-._ )(]+([^\W\d_]{3,10})[.)]?", re.IGNORECASE)

Line = tuple[int | slice, int | slice]


def with_plain_months(grid: Grid) -> Grid:
    """`01-Apr` could be April 2001, but not when `02-May` comes next."""
    cells = grid.cells
    rows: list[Line] = [(row, slice(None)) for row in range(min(TOP, len(cells)))]
    columns: list[Line] = [
        (slice(None), column) for column in range(min(MOST_COLUMNS, cells.shape[1]))
    ]
    for line in (*rows, *columns):
        if sum(bool(_NUMBERED.fullmatch(cell)) for cell in cells[line][:TOP]) < 3:
            continue
        codes, texts = distinct(cells[line])
        found = {code: one for code, text in enumerate(texts) if (one := _NUMBERED.fullmatch(text))}
        months = {code: MONTH_NUMBERS.get(one[2].lower(), 0) for code, one in found.items()}
        shifts = {(months[code] - int(one[1])) % 12 for code, one in found.items()}
        if len(found) > 2 and len(shifts) == 1 and all(months.values()):
            cells = cells.copy()
            cells[line] = [found[code][2] if code in found else texts[code] for code in codes]
            return replace(grid, cells=cells)
    return grid
