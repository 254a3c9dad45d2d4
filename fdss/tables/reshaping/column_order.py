"""Columns taken in another order than the sheet's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fdss.tables.cells.grid import Grid, Source, carried
from fdss.tables.columns.words import is_flag, totalled
from fdss.tables.finding.table import Column, Table
from fdss.tables.rows.groups import label_columns


def with_columns(grid: Grid, order: Sequence[int]) -> Grid:
    """Messages go on naming each cell by its place in the sheet."""
    source = Source(0, grid, np.arange(len(grid.cells)), dict(enumerate(order)))
    merged = tuple((a, b, order.index(column)) for a, b, column in grid.merged if column in order)
    return replace(grid, cells=grid.cells[:, list(order)], sources=(source,), merged=merged)


def margin(grid: Grid) -> int:
    """How many columns are left empty before the table."""
    return int((grid.cells[:100] != "").any(axis=0).argmax())


def without_margin(grid: Grid) -> Grid:
    width = margin(grid)
    return with_columns(grid, range(width, grid.cells.shape[1])) if width else grid


def groups_first(table: Table) -> Table:
    """Where a group's name is written once, but to the right of the names in it."""
    labels = label_columns(table) if table.across else []
    outer = next((one for one in labels[1:] if _is_outer(one, labels[0])), None)
    if outer is None:
        return table
    order = list(range(table.grid.cells.shape[1]))
    order.insert(labels[0].index, order.pop(outer.index))
    return replace(table, grid=with_columns(table.grid, order))


def _is_outer(column: Column, inner: Column) -> bool:
    """Rather than a remark: the other names repeat, or have subtotals, from group to group."""
    if is_flag(column.heading) or not column.cells[0] or (column.cells == "").mean() < 0.3:
        return False
    own, names = ([cell.strip() for cell in one.cells] for one in (column, inner))
    written = list(filter(None, own))
    rows = [(group, name) for group, name in zip(carried(own), names, strict=True) if name]
    is_needed = len({name for _, name in rows}) < len(rows)
    has_totals = any(totalled(text) in own for text in written if totalled(text))
    are_once = len(set(written)) == len(written) and len(set(rows)) == len(rows)
    return are_once and (is_needed or has_totals)
