"""Tables with years one way and their parts the other, and headings of several lengths."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fdss.tables.cells.grid import Grid, Source, carried
from fdss.tables.columns import headings
from fdss.tables.columns.words import says_total
from fdss.tables.dating.fiscal_year import is_headed_fiscal
from fdss.tables.finding.period_parts import PERIOD
from fdss.tables.parsing.numbers import is_number
from fdss.tables.parsing.spellings import FISCAL_YEAR, YEAR, spellings_of
from fdss.tables.reading import Notes, some_of
from fdss.tables.reshaping.column_order import with_columns
from fdss.tables.reshaping.titles import without_year, year_alone
from fdss.tables.reshaping.year_parts import MONTH, QUARTER, part_of_year
from forecasting.arrays import Ints

TOP = 20  # The header is within this many rows.
_HALF = re.compile(r"[hs][12]", re.IGNORECASE)
_YEARS = headings.YEAR | {"fy", "fiscal year", "financial year"}
_COUNTED = headings.MONTH | headings.QUARTER | headings.WEEK


def uncrossed(grid: Grid, notes: Notes) -> Grid:
    """As a long table, with a column of years and one of their parts.

    A row a year with a column a month or a quarter needs none of this.
    """
    for header in range(min(TOP, len(grid.cells) - 1)):
        texts = grid.row(header)
        years = [at for at, text in enumerate(texts) if _is_year(text) or year_alone(text)]
        parts = [at for at, text in enumerate(texts) if _is_numbered_part(text)]
        if years and (column := _column_of_parts(grid, header, years[0])) is not None:
            if _is_part(texts[column]):
                break  # A month's values, which look like years.
            rows = _rows(grid, header, column, _is_part)
            between = np.setdiff1d(np.arange(header + 1, rows[-1]), rows)
            names = (cell.strip() for cell in grid.cells[between, column])
            if any(name and not says_total(name) for name in names):
                break  # Groups above their months.
            return _long(grid, header, rows, years, "Year", notes)
        for column in range(parts[0] if len(parts) > 1 else 0):
            is_headed = headings.hints(texts[column], headings.YEAR)
            is_headed = is_headed or is_headed_fiscal(texts[column])
            if is_headed and _is_year(grid.cells[header + 1, column].strip()):
                rows = _rows(grid, header, column, lambda text: not text or _is_year(text))
                return _long(grid, header, rows, parts, "Period", notes)
        if sum(map(is_number, texts)) > len(years):
            break
    return grid


def years_first(grid: Grid) -> Grid:
    """With a row a year: the years in a column before the months, and apart from any measure."""
    for header in range(min(TOP, len(grid.cells) - 1)):
        texts, under = grid.row(header), grid.row(header + 1)
        months = [
            at for at, text in enumerate(texts) if (one := part_of_year(text)) and not one.unit
        ]
        if len(months) < 3:
            continue
        order = list(range(len(texts)))
        for at, text in enumerate(under):
            if at > months[-1] and headings.is_one_of(texts[at], _YEARS) and _is_year(text):
                order.insert(months[0], order.pop(at))
                return with_columns(grid, order)
            if at < months[0] and year_alone(text) and without_year(text):
                parted = with_columns(grid, [*order[: at + 1], *order[at:]])
                parted.cells[:header, at] = ""
                parted.cells[header, at : at + 2] = "Measure", "Year"
                for row, cell in enumerate(grid.cells[header + 1 :, at], header + 1):
                    parted.cells[row, at : at + 2] = without_year(cell), year_alone(cell.strip())
                return parted
        break
    return grid


def of_one_length(grid: Grid, frequency: str, notes: Notes) -> Grid:
    """Where years, quarters and months all head columns, only those that are asked for."""
    for header in range(min(TOP, len(grid.cells) - 1)):
        texts = grid.row(header)
        found = {at: spellings_of(text)[:1] for at, text in enumerate(texts)}
        units = {at: one[0].unit for at, one in found.items() if one and one[0].unit}
        named = [units[at] for at in units if not found[at][0].is_number]
        others = [at for at, unit in units.items() if unit != frequency]
        if len(named) > 1 and len(units) - len(others) > 1:
            if others and len(set(map(len, (texts[at] for at in units)))) > 1:  # Not 2011/12.
                notes.say(f"Left out as other periods: {some_of([texts[at] for at in others])}.")
                return grid.with_cells({}, others)
            break
        if any(is_number(text) for at, text in enumerate(texts) if at not in units):
            break
    return grid


def _is_year(text: str) -> bool:
    return not {YEAR, FISCAL_YEAR}.isdisjoint(spellings_of(text))


def _is_numbered_part(text: str) -> bool:
    part = part_of_year(text)
    return bool(part.unit not in (MONTH, QUARTER) if part else _HALF.fullmatch(text))


def _is_part(text: str) -> bool:
    return bool(part_of_year(text) or _HALF.fullmatch(text) or (text.isdecimal() and len(text) < 3))


def _column_of_parts(grid: Grid, header: int, before: int) -> int | None:
    """P1 and 7 may be products, so numbered parts need a heading that says what they are."""
    for column, heading in enumerate(grid.row(header)[:before]):
        cells = [cell.strip() for cell in grid.cells[header + 1 : header + 60, column]]
        written = list(filter(None, cells))
        months = {one for one in map(part_of_year, written) if one and one.unit in (MONTH, QUARTER)}
        is_headed = headings.is_one_of(heading, _COUNTED | {"half"}) or PERIOD.fullmatch(heading)
        is_named = len(months) > 3 and not headings.hints(heading, headings.IDENTIFIER)
        if (is_headed or is_named) and 2 * sum(map(_is_part, written)) > len(written):
            return column
    return None


def _rows(grid: Grid, header: int, column: int, fits: Callable[[str], bool]) -> Ints:
    below = enumerate(grid.cells[header + 1 :, column], header + 1)
    return np.array([row for row, cell in below if fits(cell.strip())], dtype=np.int64)


def _long(
    grid: Grid, header: int, rows: Ints, columns: list[int], heading: str, notes: Notes
) -> Grid:
    texts, width = grid.row(header), columns[0]
    is_written = (grid.cells != "").any(axis=1)
    if unused := sorted(set(np.flatnonzero(is_written[header + 1 :]) + header + 1) - set(rows)):
        listed = some_of([grid.number(int(row)) for row in unused[:5]], len(unused))
        notes.say(f"Left out as notes or totals: row {listed}.")
    if beside := [
        text for at, text in enumerate(texts) if at > width and at not in columns and text
    ]:
        notes.say(f"Not used: {some_of(beside)}.")
    labels = {heading: texts}
    if any(year_alone(texts[at]) and without_year(texts[at]) for at in columns):  # 2024 Actual
        measures = [without_year(text) or "Actual" for text in texts]
        labels = {"Measure": measures, heading: list(map(year_alone, texts))}
    elif header and len({texts[at] for at in columns}) < len(columns):  # Under each name in turn.
        labels = {"Name": carried(grid.row(header - 1))} | labels
    rows = rows[is_written[rows]]
    top = np.full((header + 1, width + len(labels) + 1), "", dtype=object)
    top[:header, 0] = [" ".join(filter(None, grid.row(row))) for row in range(header)]
    top[header] = [*texts[:width], *labels, "Value"]
    blocks, sources = [top], [Source(0, grid, np.arange(header + 1), {})]
    for at, column in enumerate(columns):
        label = np.full((len(rows), len(labels)), [one[column] for one in labels.values()], object)
        blocks.append(np.column_stack([grid.cells[rows, :width], label, grid.cells[rows, column]]))
        places = dict.fromkeys(range(width, top.shape[1]), column)
        sources.append(Source(header + 1 + at * len(rows), grid, rows, places))
    return replace(grid, cells=np.concatenate(blocks), sources=tuple(sources), merged=())
