"""Tables under or beside each other on one sheet, each under a header of its own."""

from dataclasses import replace

import numpy as np

from fdss.tables.cells.grid import Grid
from fdss.tables.finding.find_across import HEAD
from fdss.tables.parsing.numbers import is_number
from fdss.tables.parsing.spellings import YEAR, commonest_spelling, is_date, spellings_of
from fdss.tables.reshaping.column_order import with_columns, without_margin
from fdss.tables.reshaping.period_headings import heading_in
from fdss.tables.reshaping.year_parts import part_of_year
from fdss.tables.timeline import DAY

MOST_BLOCKS, MOST_TITLES = 2_000, 6


def blocks_in(sheet: Grid) -> list[tuple[str, Grid]]:
    """Each with its title. A header that only repeats, as after a page break, starts no block."""
    if beside := _side_by_side(sheet):
        return beside
    grid = without_margin(sheet)
    headers = _headers(grid)
    if not 1 < len(headers) <= MOST_BLOCKS:
        return [("", sheet)]
    starts = [0, *(_start(grid, header) for header in headers[1:])]
    if any(start <= header + 1 for header, start in zip(headers, starts[1:], strict=False)):
        return [("", sheet)]
    corners = [grid.row(header)[0] for header in headers]
    titles = [title_above(grid, *rows) for rows in zip(headers, starts, strict=True)]
    if len(set(corners)) > 1:
        titles = corners
    is_same = all(grid.row(header) == grid.row(headers[0]) for header in headers)
    has_years_above = any(_is_years(grid.row(header - 1)) for header in headers[1:])
    if is_same and not has_years_above and (len(set(titles)) < 2 or not all(titles)):
        return [("", sheet)]
    ends = [*starts[1:], len(grid.cells)]
    return [
        (title, replace(sheet, cells=sheet.cells[start:end], rows_above=start))
        for title, start, end in zip(titles, starts, ends, strict=True)
    ]


def _side_by_side(grid: Grid) -> list[tuple[str, Grid]]:
    """With an empty column between them, the same headings, and a title over each."""
    is_used = (grid.cells[:HEAD] != "").any(axis=0)
    edges = np.flatnonzero(np.diff(is_used, prepend=False, append=False)).reshape(-1, 2).tolist()
    if len(edges) < 2 or len({end - start for start, end in edges}) > 1:
        return []
    for row in range(1, min(MOST_TITLES, len(grid.cells) - 1)):
        texts = grid.row(row)
        headers = {tuple(texts[start:end]) for start, end in edges}
        if len(headers) == 1 and sum(map(bool, *headers)) > 1:
            blocks = [with_columns(grid, range(start, end)) for start, end in edges]
            titles = [title_above(block, row) for block in blocks]
            return list(zip(titles, blocks, strict=True)) if all(titles) else []
    return []


def _headers(grid: Grid) -> list[int]:
    for row in range(min(HEAD, len(grid.cells) - 1)):
        texts = grid.row(row)[:60]
        dated = [i for i, text in enumerate(texts) if _heads_a_period(text)]
        if texts[0] and _are_numbered_periods(texts):
            return [one for one in _repeats(grid, row, 0) if _heads_values(grid, one)]
        if texts[0] and _counts_from_one(texts):
            return [one for one in _repeats(grid, row, 0) if _counts_from_one(grid.row(one))]
        if _has_values(texts) and not _is_years(texts):
            return []
        under = grid.row(row + 1)
        if any(is_date(texts[i]) and is_date(under[i]) for i in dated):
            return []
        if len(dated) > 1 or (dated and dated[0] and is_number(under[dated[0]])):
            return _like(grid, row, dated[0] or dated[1])
        if (
            sum(map(bool, texts)) > 1
            and _has_values(under)
            and (all(texts[:2] + under[:2]) or not _is_years(under))
        ):
            return _repeats(grid, row, max(i for i, text in enumerate(texts) if text))
    return []


def _repeats(grid: Grid, row: int, column: int) -> list[int]:
    same = np.flatnonzero(grid.cells[row:, column] == grid.cells[row, column])
    return [row + int(one) for one in same[: MOST_BLOCKS + 1]]


def _are_numbered_periods(texts: list[str]) -> bool:
    """Such as 2023 and 2024, or 01.2024 and 02.2024."""
    numbers = list(filter(is_number, texts[1:]))
    spelling, count = commonest_spelling(numbers[:24])
    if not (spelling.unit and 1 < count == len(numbers[:24])) or any(map(spellings_of, texts[:1])):
        return False
    strides = np.diff([spelling.parse(text) or 0 for text in numbers[:24]])
    return bool(((strides > 0) & (strides <= 366 * DAY)).all())


def _counts_from_one(texts: list[str]) -> bool:
    """As a month's days do, or a year's weeks."""
    return list(filter(is_number, texts[1:]))[:7] == list("1234567")


def _heads_values(grid: Grid, row: int) -> bool:
    texts = grid.row(row)[:60]
    numbers = list(filter(is_number, texts))
    is_one = len(numbers) == 1 and not any(grid.row(row - 1)[1:]) and bool(heading_in(numbers[0]))
    return is_one or _are_numbered_periods(texts)


def _like(grid: Grid, first: int, column: int) -> list[int]:
    return [
        row
        for row, cell in enumerate(grid.cells[first:, column].tolist(), first)
        if cell
        and not cell.replace(".", "").isdecimal()
        and _heads_a_period(cell.strip())
        and not _has_values(grid.row(row))
    ]


def _heads_a_period(text: str) -> bool:
    return not is_number(text) and bool(part_of_year(text) or heading_in(text))


def _has_values(texts: list[str]) -> bool:
    return any(map(is_number, texts[1:]))


def _is_years(texts: list[str]) -> bool:
    """Alone on their row, or over their months."""
    filled = [text for text in texts[1:] if text] or [text for text in texts if text]
    is_sparse = not texts[0] or len(set(filled)) == 1 or texts[0].lower() == "year"
    return bool(filled) and is_sparse and all(YEAR in spellings_of(text) for text in filled)


def _start(grid: Grid, header: int) -> int:
    start = header
    while start > max(header - MOST_TITLES, 0):
        texts = grid.row(start - 1)
        if _has_values(texts) and not (_is_years(texts) and (start == header or not texts[0])):
            break
        start -= 1
    is_written = [any(grid.row(row)) for row in range(start, header)]
    gap = is_written.index(False) if False in is_written else 0
    return start + gap * any(is_written[gap:])  # Rows without values may end the block before.


def title_above(grid: Grid, header: int, start: int = 0) -> str:
    for row in range(header - 1, start - 1, -1):
        filled = [text for text in grid.row(row) if text]
        if 0 < len(filled) < 3 and grid.row(row)[0]:
            return filled[-1].rpartition(": ")[2]
    return ""
