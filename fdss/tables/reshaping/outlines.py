"""Periods and names under each other in one column, as in a pivot table's compact form."""

from collections import Counter
from dataclasses import replace
from enum import Enum, auto
from itertools import groupby, pairwise

import numpy as np

from fdss.tables.cells.grid import Grid
from fdss.tables.columns.words import is_total, says_total, totalled
from fdss.tables.errors import ReadError
from fdss.tables.parsing.numbers import is_number
from fdss.tables.parsing.spellings import is_date, spellings_of
from fdss.tables.reading import Notes, quoted
from fdss.tables.reshaping.column_order import with_columns, without_margin
from fdss.tables.reshaping.outline_groups import group_rows
from fdss.tables.reshaping.titles import year_alone
from fdss.tables.reshaping.year_parts import MONTH, QUARTER, part_of_year

TOP = 20  # The header is within this many rows.


class Level(Enum):
    NAME = auto()
    YEAR = auto()
    QUARTER = auto()
    MONTH = auto()
    DATE = auto()


Path = dict[Level, list[str]]  # A row's own label, and those of the rows that it is under.


def unfolded(sheet: Grid, notes: Notes, *, is_later: bool) -> Grid:
    """With a column for the periods and one for each level of names, and only the inmost rows."""
    if (header := _header(grid := without_margin(sheet))) is None:
        return sheet
    labels = {
        row: cell.rstrip()
        for row, cell in enumerate(grid.cells[header + 1 :, 0].tolist(), header + 1)
        if cell.strip()
    }
    known = set(map(str.strip, labels.values()))
    totals = {text for text in known if is_total(text) or totalled(text) in known}
    labels = {row: text for row, text in labels.items() if text.strip() not in totals}
    valued = [row for row in labels if any(grid.cells[row, 1:])]
    if not valued:
        return sheet
    inmost = _level(labels[valued[-1]])
    paths = _paths({row: text for row, text in labels.items() if row <= valued[-1]}, inmost)
    if not _is_an_outline(paths, inmost, grid.row(header), is_later):
        return sheet
    if inmost is Level.NAME and _repeated(paths):
        paths = _in_groups(grid, paths)
    if lines := _repeated(paths):
        raise ReadError(
            f"{quoted(max(lines, key=lines.__getitem__)[-2].strip())} comes several times under "
            "one period, so groups and their rows seem to share a column. Give each a column of "
            "its own, as a pivot table's tabular form does."
        )
    depth = len(next(iter(paths.values()))[Level.NAME])
    first, corner = next(iter(paths.values())), grid.row(header)[0]
    names = [*(f"Group {n}" if n > 1 else "Group" for n in range(1, depth)), corner]
    is_yearly = first.keys() == {Level.NAME, Level.YEAR}
    wider = with_columns(grid, [0] * depth + list(range(grid.cells.shape[1])))
    cells = wider.cells
    cells[:header, 1 : depth + 1] = ""
    cells[header, : depth + 1] = [*names, "Year" if is_yearly else "Period"]
    cells[np.setdiff1d(np.arange(header + 1, len(cells)), list(paths))] = ""
    for row, path in paths.items():
        cells[row, : depth + 1] = [*path[Level.NAME], _period(path)]
    notes.tidy(
        "One column holds both periods and names. Each row belongs to the headings above it, "
        "whose own rows are left out as subtotals."
    )
    return replace(wider, has_years_apart=Level.YEAR in first and not is_yearly)


def _repeated(paths: dict[int, Path]) -> Counter[tuple[str, ...]]:
    """How often each line comes, where many come more than once."""
    lines = Counter((*path[Level.NAME], _period(path)) for path in paths.values())
    are_many = sum(count for count in lines.values() if count > 1) > len(paths) / 3
    return lines if are_many else Counter()


def _in_groups(grid: Grid, paths: dict[int, Path]) -> dict[int, Path]:
    blocks = [list(rows) for _, rows in groupby(paths, lambda row: _period(paths[row]))]
    if (groups := group_rows(grid, blocks)) is None:
        return paths
    return {
        row: paths[row] | {Level.NAME: [*paths[group][Level.NAME], paths[row][Level.NAME][-1]]}
        for row, group in groups.items()
    }


def _level(text: str) -> Level:
    text = text.strip()
    if year_alone(text):
        return Level.YEAR
    if (part := part_of_year(text)) and part.unit in (MONTH, QUARTER):
        return Level.MONTH if part.unit == MONTH else Level.QUARTER
    if is_date(text):
        return Level.QUARTER if spellings_of(text)[0].unit == "quarterly" else Level.DATE
    return Level.NAME


def _header(grid: Grid) -> int | None:
    """The last row of headings, if the first rows under it mix periods and names."""
    header = None
    for row in range(min(TOP, len(grid.cells) - 2)):
        texts = grid.row(row)[1:60]
        numbers = list(filter(is_number, texts))
        if not all(map(year_alone, numbers)) or (
            numbers and header is not None and header < row - 1
        ):
            break
        if any(texts) and not (numbers and grid.cells[row, 0] and header is not None):
            header = row
    if header is None or grid.cells.shape[1] < 2:
        return None
    top = [text for cell in grid.cells[header + 1 : header + 6, 0] if (text := cell.strip())]
    levels = {_level(text) for text in top if not says_total(text)}
    return header if Level.NAME in levels and len(levels) > 1 else None


def _paths(labels: dict[int, str], inmost: Level) -> dict[int, Path]:
    """Of the inmost rows. Two names in a row over periods are a group and its first member."""
    paths, path, run = {}, Path(), list[str]()
    outer, group = _above_periods(labels) if inmost is Level.NAME else set(), list[str]()
    for row, text in labels.items():
        level = _level(text)
        if row in outer:
            group = [text.strip()]
            continue
        if level is Level.NAME and inmost is not Level.NAME:
            run.append(text.strip())
            continue
        if run:
            path[Level.NAME], run = [*path.get(Level.NAME, [])[: -len(run)], *run], []
        if level is not Level.NAME or path:
            path[level] = [*group, text] if level is Level.NAME else [text.strip()]
        if level is inmost and path:
            paths[row] = dict(path)
    return paths


def _above_periods(labels: dict[int, str]) -> set[int]:
    """The rows of groups that each have their own run of periods, with names under those."""
    outer, seen = set[int](), set[str]()
    for (row, text), (_, under) in pairwise(labels.items()):
        if _level(under) is Level.DATE:
            if _level(text) is Level.NAME and (not seen or under.strip() in seen):
                outer.add(row)
                seen.clear()
            seen.add(under.strip())
    return outer if len(outer) > 1 and next(iter(labels)) in outer else set()


def _is_an_outline(
    paths: dict[int, Path], inmost: Level, header: list[str], is_later: bool
) -> bool:
    """A stray name among dates, or a code that looks like a year, heads no rows that come again."""
    shapes = {tuple((level, len(texts)) for level, texts in one.items()) for one in paths.values()}
    if len(shapes) != 1 or len(first := next(iter(paths.values()))) < 2 or Level.NAME not in first:
        return False
    lines = [(*path[Level.NAME], _period(path)) for path in paths.values()]
    own = [path[inmost][-1] for path in paths.values()]
    if own[:3] == ["1", "2", "3"] or own[-12:] == list(map(str, range(1, 13))):
        return False  # Months or weeks, under their years.
    has_parts_across = any(map(part_of_year, header[1:]))
    if any(map(is_date, header[1:])) or (has_parts_across and len(first) > 2):
        return False
    comes_again = len(set(own)) < len(own) and len(set(lines)) > len(set(own))
    return comes_again or (is_later and inmost is Level.NAME)


def _period(path: Path) -> str:
    year = year_alone(path[Level.YEAR][0]) if Level.YEAR in path else ""
    for level in (Level.DATE, Level.MONTH, Level.QUARTER):
        if level in path:
            part = part_of_year(path[level][0])
            return part.of(year) if part and year else path[level][0]
    return year
