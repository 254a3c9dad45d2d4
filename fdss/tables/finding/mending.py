"""Rows with values whose period is written only once, or is in another column."""

from dataclasses import replace

import numpy as np

from fdss.tables.cells.grid import Grid, spread
from fdss.tables.columns import headings
from fdss.tables.columns.words import says_total
from fdss.tables.errors import ReadError
from fdss.tables.finding.period_column import MOST_COLUMNS, PeriodColumn, period_column
from fdss.tables.finding.table import Table
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.moments import MONTH_NUMBERS
from fdss.tables.parsing.numbers import is_number
from fdss.tables.parsing.spellings import spellings_of
from fdss.tables.reading import Notes, quoted
from forecasting.arrays import Bools, Ints


def mended(grid: Grid, found: PeriodColumn, options: ReadOptions, notes: Notes) -> PeriodColumn:
    is_period = found.is_period
    undated = _undated(grid, found, is_period)
    if not undated.size:
        return found
    if not options.period_column and (other := _complete(grid, found, undated, options)):
        where = grid.where(int(undated[0]), found.columns[0])
        named = next(cell for cell in grid.cells[:, other.columns[0]] if cell).strip()
        notes.warn(f"There is no date in {where}, so all rows are dated by {quoted(named)}.")
        return other
    rows = np.flatnonzero(is_period)
    is_once = (np.diff(found.codes[rows]) != 0).all() and 2 * len(undated) >= len(rows)
    if is_once and undated[0] > rows[0] and _has_names_after(grid, found, undated):
        notes.warn("Where the period is empty, the one above is used.")
        codes = found.codes.copy()
        codes[undated] = codes[rows[np.searchsorted(rows, undated) - 1]]
        return replace(found, codes=codes)
    return found


def _undated(grid: Grid, found: PeriodColumn, is_period: Bools) -> Ints:
    rows = np.flatnonzero(~is_period)
    rows = rows[np.array([not text for text in found.texts])[found.codes[rows]]]
    rows = rows[(grid.cells[rows] != "").sum(axis=1) > 1]
    texts = (grid.row(row)[:MOST_COLUMNS] for row in rows)
    has_values = [any(map(is_number, one)) and not any(map(says_total, one)) for one in texts]
    undated: Ints = rows[np.array(has_values, dtype=bool)]
    return undated


def _complete(
    grid: Grid, found: PeriodColumn, undated: Ints, options: ReadOptions
) -> PeriodColumn | None:
    """As the date of an order is, beside the date on which it was paid."""
    for column, text in enumerate(grid.row(int(undated[0]))[:MOST_COLUMNS]):
        if column not in found.columns and any(not one.is_number for one in spellings_of(text)):
            other = period_column(grid, replace(options, period_column=f"#{column + 1}"))
            dated = other.is_period if other else np.zeros_like(found.is_period)
            is_whole = dated[undated].all() and dated[found.is_period].all()
            if other and is_whole and np.ptp(other.codes[dated]):  # Not the day of the export.
                return other
    return None


def _has_names_after(grid: Grid, found: PeriodColumn, undated: Ints) -> bool:
    """As a pivot table has it: a month, then a row for each product."""
    after = max(found.columns) + 1
    cells = grid.cells[undated[spread(len(undated))], after : after + 1].ravel()
    return bool(cells.size) and all(cell and not is_number(cell.strip()) for cell in cells)


def why_no_periods(table: Table) -> str:
    """Raises ReadError where it would be wrong to take the rows as consecutive periods."""
    numeric = [column for column in table.columns[:MOST_COLUMNS] if column.is_numeric]
    numbered = [one for one in numeric if any(map(str.isdigit, one.heading))]
    names = table.columns[0]
    has_names = not names.is_numeric and (
        headings.hints(names.heading, headings.SERIES)
        or all(one.heading[0].isdigit() for one in numbered)
    )
    if has_names and len(numbered) > 2 and 2 * len(numbered) > len(numeric):
        raise ReadError(
            f"Headings such as {numbered[0]} seem to be periods, but their spelling is not known. "
            "Write them like 2024-01, 2024-Q1 or 2024-W05."
        )
    for column in table.columns[:MOST_COLUMNS]:
        if column.sample and all(text.lower() in MONTH_NUMBERS for text in column.sample):
            return f"The months in {column} have no year, which a title or a column could give."
    return "No column or row of periods was found."
