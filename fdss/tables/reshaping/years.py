"""Months and quarters whose year is elsewhere: on a row above, in a title, or the sheet's name."""

import re
from dataclasses import replace
from itertools import pairwise

from fdss.tables.cells.grid import Grid, carried
from fdss.tables.columns import headings
from fdss.tables.columns.words import measure_in, says_total
from fdss.tables.errors import ReadError
from fdss.tables.finding.find_across import HEAD
from fdss.tables.parsing.numbers import is_number
from fdss.tables.parsing.spellings import YEAR, is_date, spellings_of
from fdss.tables.reading import Notes, quoted
from fdss.tables.reshaping.titles import (
    dated_title,
    in_the_year_of,
    titles_above,
    without_year,
    year_alone,
)
from fdss.tables.reshaping.year_parts import (
    MONTH,
    MONTH_NUMBER,
    MOST,
    PERIOD,
    QUARTER,
    WEEK,
    YearPart,
    commonest,
    labelled_part,
    part_of_year,
    years_begun,
)
from fdss.tables.reshaping.years_down import after_their_year, down_from_a_title, under_year_rows
from fdss.tables.timeline import Kind

_UNITS = {
    MONTH_NUMBER: headings.MONTH,
    QUARTER: headings.QUARTER,
    WEEK: headings.WEEK,
    PERIOD: headings.word_set("period periode"),
}
_WEEKLY = re.compile(r"\bweekly|by week|wöchentlich|hebdomadaire|semanal", re.IGNORECASE)

Parts = dict[int, YearPart]  # By column.


def with_years(grid: Grid, notes: Notes) -> Grid:
    for row in range(min(HEAD, len(grid.cells) - 1)):
        texts = grid.row(row)
        labelled = {i: found for i, text in enumerate(texts) if (found := labelled_part(text))}
        parts = commonest({i: part for i, (part, _) in labelled.items()})
        if numbered := _numbered_parts(grid, row):
            parts, dated = numbered, _under_years(grid, row, numbered)
        elif (numbered := _counted(grid, row)) and dated_title(grid, row):
            parts, dated = numbered, _under_a_title(grid, row, numbered, notes)
        elif _is_data(grid, row):
            grid = after_their_year(grid, row)
            grid = under_year_rows(grid, row) or grid
            return grid if grid.has_years_apart else down_from_a_title(grid, row, notes)
        elif parts and _heads_columns(grid, row, parts):
            dated = _under_years(grid, row, parts) or _over_years(grid, row, parts)
            dated = dated or _under_a_title(grid, row, parts, notes)
        else:
            continue
        if dated is None:
            break
        labels = {i: labelled[i][1] for i in parts if i in labelled}
        written = {(row, i): f"{dated.cells[row, i]} {one}" for i, one in labels.items() if one}
        return replace(dated.with_cells(written), has_years_apart=True)
    return grid


def _is_data(grid: Grid, row: int) -> bool:
    """Not a row of years, nor a title with a number in it."""
    numbers = list(filter(is_number, grid.row(row)[1:]))
    is_under_a_header = row > 0 and sum(map(bool, grid.row(row - 1))) > 1
    is_full = len(numbers) > 1 or is_under_a_header or any(map(part_of_year, grid.row(row)))
    is_of_a_month = is_under_a_header and sum(bool(part_of_year(t)) for t in grid.row(row)) == 1
    return is_full and (not all(map(year_alone, numbers)) or bool(numbers and is_of_a_month))


def _numbered_parts(grid: Grid, row: int) -> Parts:
    """1 … 12 under a row of years. Values under years look the same, but do not count up."""
    texts = grid.row(row)
    numbers = {i: int(t) for i, t in enumerate(texts) if t.isdecimal() and len(t) < 3}
    if not row or len(numbers) < 2 or min(numbers.values()) < 1:
        return {}
    above = grid.row(row - 1)
    if not year_alone(above[min(numbers)]):
        return {}
    years = carried(above[i] for i in numbers)
    plain = sorted({int(year) for year in years if year.isdecimal()})
    if any(b != a + 1 for a, b in pairwise(plain)):
        return {}
    pairs = pairwise(zip(years, numbers.values(), strict=True))
    strides = [b - a for (year, a), (other, b) in pairs if year == other]
    if not any(strides) or not all(stride in (0, 1) or stride < -2 for stride in strides):
        return {}
    label, most = " ".join(texts[: min(numbers)]), max(numbers.values())
    units = [unit for unit, words in _UNITS.items() if headings.hints(label, words)]
    units += [QUARTER] * (most == 4 and list(numbers.values()).count(4) > 1)
    unit = (*units, WEEK if most > 13 else PERIOD if most == 13 else MONTH_NUMBER)[0]
    return {i: YearPart(unit, one) for i, one in numbers.items()} if most <= MOST[unit] else {}


def _counted(grid: Grid, row: int) -> Parts:
    """1 … 12 or 1 … 52 alone, a part of them where a word says what they count, or J F M."""
    texts = grid.row(row)
    if "JFMAMJJASOND" in "".join(letters := [text if len(text) == 1 else " " for text in texts]):
        first = "".join(letters).index("JFMAMJJASOND")
        return {first + at: YearPart(MONTH, at + 1) for at in range(12)}
    written = {i: text for i, text in enumerate(texts) if i and is_number(text)}
    numbers = {i: int(text) for i, text in written.items() if text.isdecimal() and len(text) < 3}
    counts = list(numbers.values())
    if not 2 < len(numbers) == len(written) or any(b != a + 1 for a, b in pairwise(counts)):
        return {}
    above = grid.row(row - 1)[1:] if row else []
    near = [text for text in (*texts[: min(numbers)], *above) if text]
    units = [unit for unit, words in _UNITS.items() if any(t.lower() in words for t in near)]
    if counts[0] == 1 and counts[-1] in (12, 52, 53):
        is_weekly = counts[-1] > 12 or _WEEKLY.search(" ".join(titles_above(grid, row)))
        units.append(WEEK if is_weekly else MONTH_NUMBER)
    if not units or not 0 < counts[0] < counts[-1] <= MOST[units[0]]:
        return {}
    return {i: YearPart(units[0], one) for i, one in numbers.items()}


def _over_years(grid: Grid, row: int, parts: Parts) -> Grid | None:
    """Each month has its year under it, or is written once over several years."""
    texts, under = grid.row(row), grid.row(row + 1)
    if any(
        a and b and not headings.hints(b, headings.YEAR)
        for a, b in zip(texts, under[: min(parts)], strict=False)
    ):
        return None  # A series, whose name has its heading above.
    spanned = dict(parts)
    for i in range(min(parts) + 1, len(texts)):
        if not texts[i] and i - 1 in spanned and year_alone(under[i]):
            spanned[i] = spanned[i - 1]
    years = {i: year_alone(under[i]) for i in spanned}
    if not all(years.values()) or not 2 * len(set(years.values())) <= len(years):
        return None
    numbers = sorted({int(year) for year in years.values() if year.isdecimal()})
    if any(b != a + 1 for a, b in pairwise(numbers)):
        return None  # Values that look like years.
    written = {(row, i): under[i] or texts[i] for i in range(min(parts))}
    written |= {
        (row, i): f"{spanned[i].of(years[i])} {without_year(under[i])}".strip() for i in years
    }
    return grid.with_cells(written | {(row + 1, i): "" for i in range(len(under))})


def _heads_columns(grid: Grid, row: int, parts: Parts) -> bool:
    under = grid.row(row + 1)[min(parts)]
    if sum(bool(part_of_year(text)) for text in grid.row(row + 1)) > 1:
        return False  # Quarters above their months.
    if is_date(under) and not year_alone(under):
        return False  # Or above months that have their years.
    unit = parts[min(parts)].unit
    if unit and f"{unit}{MOST[unit] + 1}" in grid.row(row):
        return False  # T1 … T12 and H1 … H24 only count.
    if any(_holds_periods(grid, row, column) for column in range(min(*parts, 30))):
        return False
    if any(map(is_number, grid.row(row)[1:])):
        return False
    if len(set(parts.values())) > 1:
        return True
    return bool(min(parts) and (is_number(under) or measure_in(under)) and dated_title(grid, row))


def _holds_periods(grid: Grid, header: int, column: int) -> bool:
    """As in a table with a row a year, or one whose series are called Jan and May."""
    heading = grid.cells[header, column].strip()
    cells = [
        text for cell in grid.cells[header + 1 : header + 30, column] if (text := cell.strip())
    ]
    if headings.hints(heading, headings.IDENTIFIER):
        return False
    is_headed = headings.hints(heading, headings.PERIOD)
    dated = sum(
        any(
            is_headed or one is YEAR or (one.kind is Kind.DATES and not one.is_number)
            for one in spellings_of(text)
        )
        for text in cells
    )
    return 2 * dated > len(cells)


def _under_years(grid: Grid, row: int, parts: Parts) -> Grid | None:
    """A year may be written once, over the first of its months or the middle one."""
    for above in range(row - 1, max(row - 4, -1), -1):
        texts = grid.row(above)
        years = {i: year for i, text in enumerate(texts) if (year := year_alone(text))}
        if not years or max(years) < min(parts):
            continue
        each = (years.get(i, "") for i in range(len(texts)))
        latest = carried(each)
        found, begun = [latest[i] for i in parts], years_begun(list(parts.values()))
        named = list(dict.fromkeys(years.values()))
        if not all(found):
            if len(named) == begun[-1] and named[0].isdecimal():
                named.insert(0, str(int(named[0]) - 1))
            if len(named) != begun[-1] + 1:
                return None
            found = [named[later] for later in begun]
        written = {(row, i): parts[i].of(year) for i, year in zip(parts, found, strict=True)}
        written |= {(above, i): without_year(texts[i]) for i in years}
        for i in range(min(parts), len(texts)):
            if says_total(texts[i]) and not grid.cells[row, i]:
                written[row, i] = texts[i]
        return grid.with_cells(written).explaining(above)
    return None


def _under_a_title(grid: Grid, row: int, parts: Parts, notes: Notes) -> Grid | None:
    first, title = min(parts), dated_title(grid, row)
    if title is None and parts[first].unit in (MONTH, QUARTER):
        raise ReadError(
            f"{quoted(grid.row(row)[first])} in {grid.where(row, first)} has no year. "
            "Write the year in a title, on a row above, or in each heading."
        )
    if title is None:
        return None  # These can be counters.
    texts = in_the_year_of(title, list(parts.values()), notes, _restarts(grid, row, parts))
    return grid.with_cells({(row, i): text for i, text in zip(parts, texts, strict=True)})


def _restarts(grid: Grid, row: int, parts: Parts) -> list[bool]:
    """Under another measure the same months come again, and it is not another year."""
    texts = grid.row(row)
    above = grid.row(row - 1) if row else [""] * len(texts)
    seen: set[str | YearPart] = set()
    restarts = []
    for i, part in parts.items():
        label = (labelled_part(texts[i]) or (part, ""))[1] or above[i]
        restarts.append(bool(measure_in(label)) and label not in seen and part in seen)
        seen |= {label, part}
    return restarts
