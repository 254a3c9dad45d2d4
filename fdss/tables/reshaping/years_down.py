"""Months down a column, whose year is on a row among them or in a title."""

from dataclasses import replace
from itertools import pairwise

from fdss.tables.cells.grid import Grid, carried
from fdss.tables.columns import headings
from fdss.tables.parsing.spellings import YEAR, is_date, spellings_of
from fdss.tables.reading import Notes
from fdss.tables.reshaping.titles import (
    dated_title,
    in_the_year_of,
    year_alone,
)
from fdss.tables.reshaping.year_parts import (
    MONTH,
    MOST,
    QUARTER,
    commonest,
    part_of_year,
)


def under_year_rows(grid: Grid, first: int) -> Grid | None:
    """As a pivot table groups dates: a year, perhaps its quarters, and their months."""
    top = [cell.strip() for cell in grid.cells[max(first - 2, 0) : first + 3, 0]]
    if not any(year_alone(a) and part_of_year(b) for a, b in pairwise(top)):
        return None
    texts = dict(enumerate(map(str.strip, grid.cells[max(first - 2, 0) :, 0]), max(first - 2, 0)))
    every = {row: part for row, text in texts.items() if (part := part_of_year(text))}
    parts, years = commonest(every), carried(map(year_alone, texts.values()))
    written = {}
    for (row, text), year in zip(texts.items(), years, strict=True):
        if row in parts and year:
            written[row, 0] = parts[row].of(year)
        elif row in every or year_alone(text):
            written[row, 0] = f"Total {text}"
    return replace(grid.with_cells(written), has_years_apart=True)


def down_from_a_title(grid: Grid, first: int, column: int, notes: Notes) -> Grid:
    title = dated_title(grid, first)
    above = grid.row(first - 1) if first else []
    has_periods_above = sum(bool(year_alone(text)) or is_date(text) for text in above[1:]) > 1
    if not title or has_periods_above or any(map(is_date, grid.row(first) + grid.row(first + 1))):
        return grid
    before = grid.cells[first : first + 30, :column].ravel()
    if any(headings.hints(text, headings.YEAR | {"fy"}) for text in above) or any(
        YEAR in spellings_of(cell.strip()) for cell in before
    ):
        return grid
    cells = enumerate(grid.cells[first:, column], first)
    parts = commonest({row: part for row, cell in cells if (part := part_of_year(cell.strip()))})
    if 2 * len(parts) < sum(map(bool, grid.cells[first:, column])):
        return grid  # MAR is also Morocco.
    order = list(dict.fromkeys(parts.values()))
    is_headed = bool(above) and headings.hints(above[column], headings.PERIOD)
    if not (is_headed or (len(order) > 1 and order[0].unit in (MONTH, QUARTER))):
        return grid  # P1 and M2 may be products.
    if not all(b.number - a.number in (1, 1 - MOST[a.unit]) for a, b in pairwise(order)):
        order.sort()
    texts = dict(zip(order, in_the_year_of(title, order, notes), strict=True))
    written = {(row, column): texts[part] for row, part in parts.items()}
    return replace(grid.with_cells(written), has_years_apart=True)
