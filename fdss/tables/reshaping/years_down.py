"""Months down a column, whose year is on a row among them or in a title."""

from dataclasses import replace
from itertools import pairwise

from fdss.tables.cells.grid import Grid, carried
from fdss.tables.columns import headings
from fdss.tables.parsing.spellings import COUNTER, YEAR, is_date, spellings_of
from fdss.tables.reading import Notes
from fdss.tables.reshaping.column_order import margin, with_columns
from fdss.tables.reshaping.titles import (
    YEAR_IN_TEXT,
    dated_title,
    in_the_year_of,
    month_in_text,
    titles_above,
    without_year,
    year_alone,
)
from fdss.tables.reshaping.year_parts import (
    MONTH,
    MONTH_NUMBER,
    MOST,
    QUARTER,
    WEEK,
    YearPart,
    commonest,
    part_of_year,
)


def under_year_rows(grid: Grid, first: int) -> Grid | None:
    """As a pivot table groups dates: a year, perhaps its quarters, and their months."""
    start, column = max(first - 2, 0), margin(grid)
    top = [cell.strip() for cell in grid.cells[start : first + 3, column]]
    if not any(year_alone(a) and (part_of_year(b) or _is_count(b)) for a, b in pairwise(top)):
        return None
    texts = dict(enumerate(map(str.strip, grid.cells[start:, column]), start))
    every = {row: part for row, text in texts.items() if (part := part_of_year(text))}
    parts = commonest(every) or _counted(texts)
    written = {}
    for (row, text), year in zip(
        texts.items(), carried(map(year_alone, texts.values())), strict=True
    ):
        if row in parts and year:
            written[row, column] = parts[row].of(year)
        elif row in every or year_alone(text):
            written[row, column] = f"Total {text}"
    return replace(grid.with_cells(written), has_years_apart=True) if parts else None


def _is_count(text: str) -> bool:
    return text.isdecimal() and len(text) < 3 and int(text) > 0


def _counted(texts: dict[int, str]) -> dict[int, YearPart]:
    """Numbers that count on under each year are its months or its weeks."""
    numbers = {row: int(text) for row, text in texts.items() if _is_count(text)}
    strides = [numbers[row + 1] - numbers[row] for row in numbers if row + 1 in numbers]
    unit = {12: MONTH_NUMBER, 52: WEEK, 53: WEEK}.get(max(numbers.values(), default=0))
    return (
        {row: YearPart(unit, n) for row, n in numbers.items()}
        if unit and set(strides) == {1}
        else {}
    )


def after_their_year(grid: Grid, first: int) -> Grid:
    """`2024 Jan`, then `Feb` and `Mar`: the year is written only with the first of its months."""
    for column, text in enumerate(grid.row(first)[:30] if first + 1 < len(grid.cells) else ()):
        if not (_year_and_part(text) and any(map(part_of_year, grid.cells[first:, column][:3]))):
            continue
        written, year = {}, ""
        for row, cell in enumerate(map(str.strip, grid.cells[first:, column]), first):
            year, part = _year_and_part(cell) or (year, part_of_year(cell))
            if part:
                written[row, column] = part.of(year)
        return replace(grid.with_cells(written), has_years_apart=True)
    return grid


def _year_and_part(text: str) -> tuple[str, YearPart] | None:
    years = YEAR_IN_TEXT.findall(text[:40])
    part = part_of_year(without_year(text)) if len(years) == 1 else None
    return (years[0], part) if part else None


def down_from_a_title(grid: Grid, first: int, notes: Notes) -> Grid:
    above = grid.row(first - 1) if first else []
    if (found := _column_of_parts(above, grid.row(first))) is None:
        return grid
    title, (column, prefix) = dated_title(grid, first), found
    has_periods_above = sum(bool(year_alone(text)) or is_date(text) for text in above[1:]) > 1
    if not title or has_periods_above or any(map(is_date, grid.row(first) + grid.row(first + 1))):
        return grid
    before = grid.cells[first : first + 30, :column].ravel()
    if any(headings.hints(text, headings.YEAR | {"fy"}) for text in above) or any(
        YEAR in spellings_of(cell.strip()) for cell in before
    ):
        return grid
    cells = enumerate(grid.cells[first:, column], first)
    parts = commonest(
        {row: part for row, cell in cells if (part := part_of_year(prefix + cell.strip()))}
    )
    if 2 * len(parts) < sum(map(bool, grid.cells[first:, column])):
        return grid  # MAR is also Morocco.
    if prefix and len(parts) < sum(cell.strip().isdecimal() for cell in grid.cells[first:, column]):
        return grid  # They count on past a year.
    if prefix and any(headings.hints(text, headings.DAY) for text in above):
        return grid
    order = list(dict.fromkeys(parts.values()))
    is_headed = bool(above) and headings.hints(above[column], headings.PERIOD)
    if not (is_headed or (len(order) > 1 and order[0].unit in (MONTH, QUARTER))):
        return grid  # P1 and M2 may be products.
    if not all(b.number - a.number in (1, 1 - MOST[a.unit]) for a, b in pairwise(order)):
        order.sort()
    texts = dict(zip(order, in_the_year_of(title, order, notes), strict=True))
    written = {(row, column): texts[part] for row, part in parts.items()}
    return replace(grid.with_cells(written), has_years_apart=True)


def _column_of_parts(above: list[str], texts: list[str]) -> tuple[int, str] | None:
    """And what makes a part of a bare number, where its heading says what it counts."""
    parts = commonest({at: part for at, text in enumerate(texts) if (part := part_of_year(text))})
    if parts:
        return min(parts), ""
    counted = [
        (at, unit)
        for at, heading in enumerate(above)
        for unit, words in ((WEEK, headings.WEEK), (MONTH_NUMBER, headings.MONTH))
        if headings.is_one_of(heading, words) and _is_count(texts[at])
    ]
    return counted[0] if len(counted) == 1 else None


def of_one_month(grid: Grid, notes: Notes) -> Grid | None:
    """A table with no periods, whose month is in its title or its sheet's name."""
    rows = (row for row in range(min(20, len(grid.cells))) if all(grid.row(row)[:2]))
    header = next(rows, 0)
    title = next(filter(month_in_text, titles_above(grid, header)), "")
    cells = [cell.strip() for cell in grid.cells[header : header + 30, :60].ravel()]
    has_periods = any(headings.hints(text, headings.PERIOD) for text in grid.row(header)) or any(
        is_date(text) or (len(text) > 5 and spellings_of(text)[:1] not in ((), (COUNTER,)))
        for text in cells
    )
    if has_periods or not (month := month_in_text(title)):
        return None
    dated = with_columns(grid, [0, *range(grid.cells.shape[1])])
    is_line = [row > header and any(cells[1:]) for row, cells in enumerate(grid.cells)]
    dated.cells[:, 0] = ["{}-{:02}".format(*month) * one for one in is_line]
    dated.cells[header, 0] = "Period"
    notes.say("Tables without periods are dated by their titles or their sheets' names.")
    return dated
