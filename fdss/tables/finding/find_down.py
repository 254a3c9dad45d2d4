"""Finding a table whose periods run down a column, or down a year and a month column."""

import re
from dataclasses import replace

import numpy as np

from fdss.tables.cells.grid import Grid, distinct, spread
from fdss.tables.columns import headings
from fdss.tables.columns.words import says_total
from fdss.tables.errors import AmbiguityError, Choice, ReadError
from fdss.tables.finding.find_across import HEAD
from fdss.tables.finding.mending import mended, why_no_periods
from fdss.tables.finding.period_column import PeriodColumn, period_column
from fdss.tables.finding.table import Table
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.moments import MONTH_NUMBERS
from fdss.tables.parsing.numbers import is_number
from fdss.tables.parsing.spellings import FISCAL_YEAR, YEAR, spellings_of
from fdss.tables.reading import Notes, quoted
from forecasting.arrays import Bools, Ints

_PROSE = re.compile(r"[^\W\d_]{3,}\W+[^\W\d_]{2,}|^\W")
# Several years in one row, and the quarter between the US government's fiscal 1976 and 1977.
_OTHER_LENGTH = re.compile(r"[12]\d{3} ?[-–] ?[12]\d{3}|TQ")


def find_down(grid: Grid, options: ReadOptions, notes: Notes) -> Table:
    found = period_column(grid, options)
    if options.row_order:
        return _in_row_order(grid, found)
    if found is None:
        cause = why_no_periods(_in_row_order(grid, found))  # Without numbers, this raises.
        raise AmbiguityError(
            f"{cause} Are the rows consecutive periods?",
            "If so give --row-order, with --frequency; if not, name them with --period-column.",
            row_order_choices("monthly"),
        )
    found = mended(grid, found, options, notes)
    is_period = found.is_period
    rows = np.flatnonzero(is_period)
    rows = rows[rows >= _first_data_row(grid, rows, found)]
    header, subheaders = _header(grid, int(rows[0]), found.columns)
    clues = _check_other_rows(grid, is_period, header, rows, found)
    rows = rows[found.fits[found.codes[rows]]]
    is_used = np.bincount(found.codes[rows]) > 0
    codes = (np.cumsum(is_used) - 1)[found.codes[rows]]
    texts = [found.texts[code] for code in np.flatnonzero(is_used)]
    table = Table(grid, header, rows, found.columns, codes, texts, False, subheaders, clues)
    _check_widths(table)
    return table


def row_order_choices(likely: str) -> list[Choice]:
    units = {"monthly": "month", "quarterly": "quarter", "weekly": "week", "daily": "day"}
    units |= {"yearly": "year", "hourly": "hour"}
    return [
        Choice(f"Yes, one row a {units[frequency]}", {"row_order": True, "frequency": frequency})
        for frequency in sorted(units, key=lambda frequency: frequency != likely)
    ]


def month_columns(table: Table, options: ReadOptions) -> dict[int, int]:
    """In a calendar table, with a row a year and a column a month: each such column's month."""
    years = {YEAR} if options.precedent.plain_periods else {YEAR, FISCAL_YEAR}
    if table.across or any(years.isdisjoint(spellings_of(text)) for text in table.period_texts):
        return {}
    quarters = {"q1": 1, "q2": 4, "q3": 7, "q4": 10}
    for names, count in ((MONTH_NUMBERS, 12), (quarters, 4)):
        months = {
            c.index: names[c.heading.lower()] for c in table.columns if c.heading.lower() in names
        }
        is_part = count == 12 and len(months) > 1 and set(np.diff(list(months.values()))) == {1}
        if is_part or len(months) == len(set(months.values())) == count:
            return months
    return {}


def _in_row_order(grid: Grid, found: PeriodColumn | None) -> Table:
    """Whatever labels the rows have are ignored."""
    labels = found.columns if found else ()
    others = [column for column in range(min(grid.cells.shape[1], 50)) if column not in labels]
    sample = grid.cells[spread(len(grid.cells))]
    counts = {
        column: sum(is_number(cell.strip()) for cell in sample[:, column]) for column in others
    }
    if not any(counts.values()):
        raise ReadError("No table of periods and numbers was found in this file.")
    codes, texts = distinct(grid.cells[:, max(counts, key=counts.__getitem__)])
    numbered = np.flatnonzero(np.array([is_number(text) for text in texts])[codes])
    rows = np.arange(numbered[0], numbered[-1] + 1)
    if grid.cells.shape[1] > 1:
        rows = rows[(grid.cells[rows] != "").any(axis=1)]
    header, subheaders = _header(grid, int(rows[0]), labels)
    table = Table(grid, header, rows, labels, np.zeros(len(rows), dtype=np.int64), ["1"])
    _check_widths(table)
    return replace(table, subheaders=subheaders)


def _first_data_row(grid: Grid, rows: Ints, found: PeriodColumn) -> int:
    """A date in a title is not data. Data starts under the periods' heading, if any."""
    column = found.columns[0]
    for row in range(min(HEAD, int(rows[-1]))):
        if headings.is_one_of(grid.cells[row, column].strip(), headings.PERIOD):
            return row
        if row in rows[:HEAD] and _has_value(grid.row(row), found.columns):
            break
    width = max(sum(map(bool, grid.row(row))) for row in rows[spread(len(rows), 20)])
    for row in rows[:HEAD]:
        cells = grid.row(row)
        if _has_value(cells, found.columns) or sum(map(bool, cells)) == width:
            return int(row)
    return int(rows[0])


def _has_value(cells: list[str], period_columns: tuple[int, ...]) -> bool:
    return any(is_number(text) for i, text in enumerate(cells) if i not in period_columns)


def _header(grid: Grid, first: int, periods: tuple[int, ...]) -> tuple[int | None, tuple[int, ...]]:
    """Of the full rows just above the data: the one that names the periods, or else the top one."""
    used = (grid.cells[first : first + 50] != "").any(axis=0)
    used[list(periods)] = False
    block: list[int] = []
    for row in range(first - 1, max(first - HEAD, 0) - 1, -1):
        cells = grid.row(row)
        label = cells[periods[0]] if periods else ""
        filled = np.array(list(map(bool, cells)))
        names_periods = headings.hints(label, headings.PERIOD)
        if not block and says_total(label) and (not names_periods or _has_value(cells, periods)):
            continue
        if not block and _OTHER_LENGTH.fullmatch(label) and _has_value(cells, periods):
            continue
        if not block and not label and filled.sum() == 1 and _is_headed(grid, row, periods):
            continue  # The title of the first section.
        if not block and not names_periods and not filled[used].any():
            if not label or spellings_of(label.lstrip("<>")):
                continue  # An empty row, or a period whose values are empty.
            if used.any():
                break
        is_sparse = 2 * filled[used].sum() <= used.sum() and (used.any() or not label)
        if is_sparse and (block or not filled[used].any() or not label):
            break
        block.insert(0, row)
        if names_periods and (len(block) == 1 or headings.is_one_of(label, headings.PERIOD)):
            break
    if not periods or not used.any():
        block = block[-1:]
    return (block[0], tuple(block[1:])) if block else (None, ())


def _is_headed(grid: Grid, row: int, periods: tuple[int, ...]) -> bool:
    above = grid.cells[max(row - 3, 0) : row, periods[0]] if periods else ()
    return any(headings.is_one_of(cell.strip(), headings.PERIOD) for cell in above)


def _check_other_rows(
    grid: Grid, is_period: Bools, header: int | None, rows: Ints, found: PeriodColumn
) -> tuple[str, ...]:
    """A row with a value and no period is an error, unless it is plainly a total or a note."""
    clues: list[str] = []
    others = np.flatnonzero(~is_period)
    others = others[others >= (header or 0)]
    for row in others[(grid.cells[others] != "").any(axis=1)]:
        cells, label = grid.row(row), found.texts[found.codes[row]]
        if not _has_value(cells, found.columns) or (
            header is not None and cells == grid.row(header) and row != header
        ):
            continue
        is_total = any(headings.TOTAL.match(text) for text in cells) or any(
            map(says_total, [label] if label else cells)
        )
        if found.spelling is YEAR and _OTHER_LENGTH.fullmatch(label) and not spellings_of(label):
            continue
        like_a_period = any(map(str.isdigit, label)) and not _PROSE.search(label)
        if not is_total and (like_a_period or rows[0] < row < rows[-1]):
            what = (
                f"{quoted(label)} is not a period like" if label else "There is no period such as"
            )
            raise ReadError(
                f"In {grid.where(row, found.columns[0])}: {what} "
                f"{quoted(found.texts[found.codes[rows[0]]])}. Correct or remove that row."
            )
        if row > rows[0]:
            clues += filter(is_number, cells)
    return tuple(clues)


def _check_widths(table: Table) -> None:
    """An unquoted separator inside a cell pushes the rest of its row into the wrong columns."""
    if table.header is None or not table.grid.separator:
        return
    named = [column.index for column in table.columns if column.heading]
    named += [at for at, text in enumerate(table.grid.row(max(table.header - 1, 0))) if text]
    for column in table.columns[max([*named, *table.period_columns]) + 1 :]:
        if column.sample:
            row = table.rows[np.argmax(column.cells != "")]
            raise ReadError(
                f"Row {row + 1:,} has more cells than the header. If a cell contains "
                f"{quoted(table.grid.separator)}, put it in quotes."
            )
