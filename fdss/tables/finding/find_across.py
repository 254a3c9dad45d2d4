"""Finding a table whose periods are the headings of its columns."""

import re
from itertools import pairwise

import numpy as np

from fdss.tables.cells.grid import Cells, Grid, spread
from fdss.tables.columns import headings
from fdss.tables.columns.words import says_total
from fdss.tables.errors import ReadError
from fdss.tables.finding.table import Table
from fdss.tables.parsing.marks import is_error, unmarked_value
from fdss.tables.parsing.numbers import is_dash, is_missing, is_number, is_value
from fdss.tables.parsing.spellings import (
    COUNTER,
    Spelling,
    commonest_spelling,
    is_date,
    spellings_of,
)
from fdss.tables.reading import quoted
from fdss.tables.timeline import Kind

HEAD = 100  # The table must start within this many rows.
_SUM_OF_PERIODS = re.compile(r"(q|qtr|h|fy) ?\d\d?|.*\bytd\b.*", re.IGNORECASE)


def find_across(grid: Grid) -> Table | None:
    if grid.cells.shape[1] < 2:
        return None
    for header in range(min(HEAD, len(grid.cells) - 1)):
        texts = grid.row(header)
        spelling, _ = commonest_spelling([texts[i] for i in spread(len(texts), 60)])
        periods = {
            i: at for i, text in enumerate(texts) if (at := spelling.parse(text)) is not None
        }
        if _are_headings(grid, header, spelling, periods):
            return _table(grid, header, texts, list(periods))
        if _looks_like_data(texts):
            return None
    return None


def find_one_column(grid: Grid) -> Table | None:
    """A wide table of only the latest period: names, and one column headed by that period."""
    for header in range(min(HEAD, len(grid.cells) - 1)):
        texts = grid.row(header)
        if dated := [column for column, text in enumerate(texts) if _is_period(text)]:
            column, below = dated[0], grid.cells[header + 1 : header + 200]
            is_alone = len(dated) == 1 and not any(map(is_number, texts[column + 1 :]))
            runs_down = all(map(_is_period, below[:, column]))
            has_names = column and not any(map(_is_period, below[:, :column].ravel()))
            if is_number(texts[column]) and _is_headed(grid, header, column):
                return None  # A value that looks like a year, under its own heading.
            if is_alone and has_names and not runs_down:
                return _table(grid, header, texts, dated)
            return None
    return None


def _is_headed(grid: Grid, row: int, column: int) -> bool:
    return any(cells[column] and any(cells[:column]) for cells in grid.cells[:row])


def _is_period(text: str) -> bool:
    return any(one.unit or not one.is_number for one in spellings_of(text.strip()))


def _looks_like_data(texts: list[str]) -> bool:
    """A period and a number side by side, with the period first: periods run down the rows."""
    first = [text for text in texts if text][:2]
    return len(first) == 2 and is_date(first[0]) and is_number(first[1])


def _are_headings(grid: Grid, row: int, spelling: Spelling, periods: dict[int, int]) -> bool:
    columns, moments = list(periods), list(periods.values())
    if len(set(moments)) < (3 if spelling.kind is Kind.COUNTER else 2):
        return False
    below = grid.cells[row + 1 : row + 30]
    if spelling.is_number:
        # Values can look like years or counters, but do not also advance in even steps.
        strides = [abs(b - a) for a, b in pairwise(moments)]
        in_order = moments in (sorted(moments), sorted(moments, reverse=True))
        evenly = (
            max(strides) == 1
            if spelling.kind is Kind.COUNTER
            else max(strides) <= 11 * min(strides)
        )
        before = grid.row(row)[: columns[0]]
        if not (in_order and evenly) or any(map(spellings_of, before)):
            return False
        if spelling is COUNTER and row and _has_own_headings(grid, row, columns):
            return False
        pairs = zip(grid.row(row), grid.row(row + 1), strict=True)
        if all(is_date(cell.strip()) for cell in below[0, columns[:30]]):
            return False  # The weeks' numbers, over their dates.
        if any(is_date(text) and is_date(under) for text, under in pairs):
            return False  # As in `2,1,2024-07-02,,1,0`: a store and a brand, a date, and two flags.
        could_be_chance = spelling.kind is not Kind.COUNTER and (
            len(strides) < 2 or max(strides) > 1.01 * min(strides)
        )
        if could_be_chance and any(below[0, one] == grid.cells[row, one] for one in columns):
            return False  # A column of years, in which each comes many times.
        if could_be_chance and any(
            _runs_downwards(grid, row, one, spelling, min(strides)) for one in columns
        ):
            return False  # As in `2010,1850`: a year, beside a value that looks like one.
        if before and headings.is_one_of(before[0], headings.PERIOD) and spellings_of(below[0, 0]):
            return False  # Series with numbers for names, beside a column of dates.
    cells = [cell.strip() for cell in below[:, columns[:30] + columns[-30:]].ravel()]
    written = [text for text in cells if not is_missing(text)]
    return 2 * sum(is_value(unmarked_value(text)) for text in written) > len(written)


def _has_own_headings(grid: Grid, row: int, columns: list[int]) -> bool:
    """Sales of 1, 2 and 3, under periods in a spelling that is not known."""
    above, label = grid.row(row - 1), grid.row(row)[0]
    texts = {above[at] for at in columns}
    are_numbered = all(any(map(str.isdigit, text)) and not is_number(text) for text in texts)
    is_named = above[0] and label and not headings.hints(label, headings.PERIOD | headings.SERIES)
    return bool(is_named) and are_numbered and len(texts) == len(columns)


def _runs_downwards(grid: Grid, row: int, column: int, spelling: Spelling, stride: int) -> bool:
    """Whether this cell is one of three periods in a column, no further apart than `step`."""

    def moments(cells: Cells) -> list[int | None]:
        return [spelling.parse(text) for cell in cells if (text := cell.strip())]

    cells = grid.cells[:, column]
    near = moments(cells[max(row - 7, 0) : row])[-2:] + moments(cells[row : row + 8])[:3]
    if any(
        a is not None and a == b == c for a, b, c in zip(near, near[1:], near[2:], strict=False)
    ):
        return True  # A year beside each of its months.
    strides = [0 if a is None or b is None else b - a for a, b in pairwise(near)]
    most = 1.01 * stride  # Years differ by a leap day.
    return any(a * b > 0 and max(abs(a), abs(b)) <= most for a, b in pairwise(strides))


def _table(grid: Grid, header: int, texts: list[str], columns: list[int]) -> Table:
    for column in sorted(set(range(columns[0], columns[-1])) - set(columns)):
        text = texts[column]
        is_sum = says_total(text) or "total" in text.lower() or _SUM_OF_PERIODS.fullmatch(text)
        if any(map(str.isdigit, text)) and not spellings_of(text) and not is_sum:
            raise ReadError(
                f"{quoted(text)} in {grid.where(header, column)} is not a period like the rest."
            )
    written = grid.cells[header + 1 :, columns[-1]] != ""
    others = np.flatnonzero(~written)
    written[others] = (grid.cells[others + header + 1][:, columns] != "").any(axis=1)
    rows = (np.flatnonzero(written) + header + 1).tolist()
    clues: list[str] = []
    while rows and _is_footer(grid.row(rows[-1]), columns):
        clues += filter(is_number, grid.row(rows.pop()))
    while rows and _has_units(grid.row(rows[0]), columns):
        rows.pop(0)
    repeats = grid.cells[:, columns[:12]][rows] == grid.cells[header, columns[:12]]
    return Table(
        grid,
        header,
        np.array(rows, dtype=np.int64)[~repeats.all(axis=1)],
        tuple(columns),
        np.arange(len(columns)),
        [texts[column] for column in columns],
        across=True,
        clues=tuple(clues),
    )


def _has_units(cells: list[str], columns: list[int]) -> bool:
    written = [cells[i] for i in columns]
    if all(map(is_dash, written)):
        return not any(text and not is_dash(text) for text in cells[: columns[0]])
    if any(written) and not any(cells[: columns[0]]):
        written = list(filter(None, written))  # One unit may stand for the whole row.
    return not any(
        is_missing(t) or (is_value(unmarked_value(t)) and not is_dash(t)) for t in written
    )


def _is_footer(cells: list[str], columns: list[int]) -> bool:
    is_total = any(headings.TOTAL.fullmatch(text) for text in cells[: columns[0]])
    written = (cells[i] for i in columns)
    return is_total or not any(is_value(unmarked_value(t)) or is_error(t) for t in written)
