"""The corner of a file that the upload page shows."""

import numpy as np

from fdss.tables.cells.grid import Grid
from fdss.tables.columns.layout import Layout
from fdss.tables.finding.table import Table
from fdss.tables.reading import ColumnRole, PreviewRow

FIRST_DATA_ROWS, LAST_ROWS, MOST_ROWS_ABOVE = 6, 3, 12
COLUMNS_SHOWN, LONGEST_CELL = 30, 80


def preview_rows(grid: Grid, table: Table | None) -> list[PreviewRow]:
    count = len(grid.cells)
    start = int(table.rows[0]) if table else MOST_ROWS_ABOVE
    shown = {*range(min(start, MOST_ROWS_ABOVE)), *range(start, start + FIRST_DATA_ROWS)}
    shown |= {*range(count - LAST_ROWS, count), (table and table.header) or 0}
    return [
        PreviewRow(grid.number(row), [text[:LONGEST_CELL] for text in cells], _use(row, table))
        for row in sorted(shown)
        if 0 <= row < count and any(cells := grid.row(row)[:COLUMNS_SHOWN])
    ]


def _use(row: int, table: Table | None) -> str:
    if table is None:
        return ""
    if row == table.header or row in table.grid.explained:
        return "header"
    return "data" if np.any(table.rows == row) else "left out"


def column_roles(table: Table, layout: Layout, shown: Grid) -> list[ColumnRole]:
    roles = dict.fromkeys(table.period_columns, ColumnRole.PERIOD)
    for role, columns in (
        (ColumnRole.ATTRIBUTE, layout.attributes),
        (ColumnRole.SERIES, layout.keys),
        (ColumnRole.VALUE, layout.values),
        (ColumnRole.DRIVER, list(layout.drivers.values())),
    ):
        roles |= {column.index: role for column in columns}
    count = min(shown.cells.shape[1], COLUMNS_SHOWN)
    return [roles.get(index, ColumnRole.IGNORED) for index in range(count)]
