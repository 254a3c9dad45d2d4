"""Forecast Pro's layouts: names, a description, then a year, a period and two counts of periods."""

import re
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from fdss.tables.cells.grid import Cells, Grid, Source, check_size, distinct
from fdss.tables.errors import ReadError
from fdss.tables.limits import MAX_PERIODS
from fdss.tables.reading import Notes, quoted
from forecasting.arrays import Ints

PER_YEAR = re.compile(r"ppy|periods?[ _]?(per|/)[ _]?y(ea)?r", re.IGNORECASE)
_WRITTEN = {
    1: "{0}",
    2: "{0}-H{1}",
    4: "{0}-Q{1}",
    12: "{0}-{1:02}",
    13: "{0}-P{1:02}",
}
_DAYS = {26: 14, 52: 7, 53: 7, 365: 1, 366: 1}


def from_forecast_pro(grid: Grid, notes: Notes) -> tuple[Grid, int | None]:
    """The sheet with its periods written out, and its season if that is not a year."""
    found, layout = _fields(grid), "row"
    if not found and (found := _fields(replace(grid, cells=grid.cells[:60, :20].T))):
        source = Source(0, grid, np.arange(grid.cells.shape[1]), {}, is_turned=True)
        grid, layout = replace(grid, cells=grid.cells.T, sources=(source,), merged=()), "column"
    if not found:
        return grid, None
    header, at = found
    rows = header + 1 + np.flatnonzero((grid.cells[header + 1 :, at : at + 4] != "").any(axis=1))
    years, periods, per_year, per_cycle = (_whole(grid, rows, at + one) for one in range(4))
    count = int(per_year[0])
    if (other := per_year != count).any() or count not in _WRITTEN | _DAYS:
        row = int(rows[other.argmax()])
        raise ReadError(
            f"{grid.where(row, at + 2).capitalize()} has {per_year[other.argmax()]} periods "
            "a year. All rows need the same, and it must be 1, 2, 4, 12, 13, 26, 52 or 365."
        )
    wrong = (periods < 1) | (periods > count + (count > 26)) | (years < 1500) | (years > 2200)
    if wrong.any():
        raise ReadError(
            f"There is no period {periods[wrong][0]} of the year {years[wrong][0]}, "
            f"as {grid.where(int(rows[wrong][0]), at)} has it."
        )
    starts, codes = np.unique(years * 1000 + periods, return_inverse=True)
    numbers = np.array([_number(*divmod(int(one), 1000), count) for one in starts])[codes]
    used = np.flatnonzero((grid.cells[rows, at + 4 :] != "").any(axis=0))
    width = int(used.max(initial=0)) + 1
    if width == 1:
        cells = grid.cells.copy()
        texts = {number: _written(number, count) for number in set(numbers.tolist())}
        cells[:, at : at + 4] = ""
        cells[header, at], cells[rows, at] = "Period", [texts[one] for one in numbers.tolist()]
        cells[header, at + 4] = cells[header, at + 4] or "Value"
    else:
        cells = _aligned(grid.cells[:, : at + 4 + width], header, rows, at, numbers, count)
    notes.tidy(
        f"This is Forecast Pro's {'transaction' if width == 1 else layout} layout, with {count} "
        "periods a year. Each line is dated by its year and period."
    )
    has_own_season = 1 < per_cycle[0] != count and not np.ptp(per_cycle)
    return replace(grid, cells=cells), int(per_cycle[0]) if has_own_season else None


def _fields(grid: Grid) -> tuple[int, int] | None:
    """The header, and the column of the years. Only the description must have its usual heading."""
    for header in range(min(10, len(grid.cells) - 1)):
        texts, under = grid.row(header)[:60], grid.row(header + 1)
        for at in range(1, min(len(texts), len(under) - 4)):
            four = under[at : at + 4]
            if not all(text.isdecimal() and len(text) < 5 for text in four):
                continue
            if at + 2 < len(texts) and PER_YEAR.fullmatch(texts[at + 2]):
                return header, at
            year, period, count, cycle = map(int, four)
            fits = 1900 < year < 2100 and period <= count == cycle and count in (4, 12, 13, 52)
            if fits and texts[at - 1].lower() == "description":
                return header, at
    return None


def _whole(grid: Grid, rows: Ints, column: int) -> Ints:
    codes, texts = distinct(grid.cells[rows, column])
    for code, text in enumerate(texts):
        if not (text.isdecimal() and len(text) < 6):
            where = grid.where(int(rows[np.argmax(codes == code)]), column)
            raise ReadError(f"{quoted(text)} in {where} must be a whole number.")
    return np.array(list(map(int, texts)))[codes]


def _number(year: int, period: int, count: int) -> int:
    if count in _WRITTEN:
        return year * count + period - 1
    days = _DAYS[count]
    first = date(year, 1, 1) if days == 1 else date.fromisocalendar(year, 1, 1)
    return (first.toordinal() - 1) // days + period - 1


def _written(number: int, count: int) -> str:
    if count in _WRITTEN:
        return _WRITTEN[count].format(number // count, number % count + 1)
    return (date.min + timedelta(number * _DAYS[count])).isoformat()


def _aligned(cells: Cells, header: int, rows: Ints, at: int, numbers: Ints, count: int) -> Cells:
    """Each row's first value is for its own starting period, whatever heads the column."""
    first, shifts = at + 4, numbers - numbers.min()
    width = cells.shape[1] - first
    span = width + int(shifts.max())
    if span > min(MAX_PERIODS, 500 * count):
        raise ReadError(f"The rows span {span:,} periods. Is one of the starting years wrong?")
    check_size(len(cells), first + span)
    aligned = np.full((len(cells), first + span), "", dtype=object)
    aligned[:, :at] = cells[:, :at]
    aligned[rows[:, None], first + shifts[:, None] + np.arange(width)] = cells[rows, first:]
    aligned[header, first:] = [_written(int(numbers.min()) + one, count) for one in range(span)]
    return aligned
