"""Months and quarters whose year is elsewhere: on a row above, in a title, or the sheet's name."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise

from fdss.tables.cells.grid import Grid
from fdss.tables.columns import headings
from fdss.tables.columns.words import measure_in
from fdss.tables.errors import ReadError
from fdss.tables.finding.find_across import HEAD
from fdss.tables.parsing.numbers import is_number
from fdss.tables.parsing.spellings import MONTH_NUMBERS, YEAR, spellings_of, unmarked
from fdss.tables.reading import Notes, quoted
from fdss.tables.timeline import Kind

YEAR_IN_TEXT = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:[-/–]\d\d(?!\d))?(?!\d)")
_PRINTED = re.compile(
    r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\b(?:printed|exported|created|updated|run|stand|©).*", re.I
)
_PART = re.compile(r"(?P<unit>q|qtr|quarter|w|wk|week|kw|m)\.? ?(?P<number>\d\d?)", re.IGNORECASE)
_UNITS = {"M": headings.MONTH, "Q": headings.QUARTER, "W": headings.WEEK}
_MOST = {"M": 12, "Q": 4, "W": 53}

Part = tuple[str, int]  # M, Q or W, and its number in the year.


def part_of_year(text: str) -> Part | None:
    if len(text) > 30:
        return None
    text = unmarked(text).lower().removesuffix(".")
    if month := MONTH_NUMBERS.get(text):
        return "M", month
    if match := _PART.fullmatch(text):
        unit = match["unit"].removeprefix("k")[0].upper()
        return (unit, int(match["number"])) if 0 < int(match["number"]) <= _MOST[unit] else None
    return None


def with_years(grid: Grid, notes: Notes) -> Grid:
    for row in range(min(HEAD, len(grid.cells) - 1)):
        texts = grid.row(row)
        labelled = {i: found for i, text in enumerate(texts) if (found := _labelled_part(text))}
        parts = _commonest({i: part for i, (part, _) in labelled.items()})
        if numbered := _numbered_parts(grid, row):
            return _under_years(grid, row, numbered) or grid
        if len(set(parts.values())) < 2 and any(map(is_number, texts)):
            if parts:
                return _down(grid, row, min(parts), notes)
            if any(map(_is_date, texts)):
                break
        elif parts and _heads_columns(grid, row, parts):
            dated = _under_years(grid, row, parts) or _across(grid, row, parts, notes)
            labels = {i: label for i in parts if dated is not grid and (label := labelled[i][1])}
            written = {(row, i): f"{dated.cells[row, i]} {label}" for i, label in labels.items()}
            return dated.with_cells(written) if written else dated
    return grid


def _labelled_part(text: str) -> tuple[Part, str] | None:
    """`Jan`, `Jan Actual` or `Actual Jan`."""
    if part := part_of_year(text):
        return part, ""
    for word, label in (text.partition(" ")[::2], text.rpartition(" ")[::-2]):
        if label and (part := part_of_year(word)) and measure_in(label):
            return part, label
    return None


def _heads_columns(grid: Grid, row: int, parts: dict[int, Part]) -> bool:
    if _has_own_periods(grid, row, min(parts)):
        return False
    if len(set(parts.values())) > 1:
        return True
    under = grid.row(row + 1)
    is_over_values = is_number(under[min(parts)]) or measure_in(under[min(parts)])
    return bool(min(parts) and is_over_values and _title(grid, row))


def _commonest(parts: dict[int, Part]) -> dict[int, Part]:
    """Quarters among months are their sums."""
    units = [unit for unit, _ in parts.values()]
    usual = max("WMQ", key=units.count)
    return {at: part for at, part in parts.items() if part[0] == usual}


def _is_date(text: str) -> bool:
    return any(not one.is_number for one in spellings_of(text))


def _numbered_parts(grid: Grid, row: int) -> dict[int, Part]:
    """1 … 12 under a row of years. Values under years look the same, but do not count up."""
    texts = grid.row(row)
    numbers = {i: int(t) for i, t in enumerate(texts) if t.isdecimal() and len(t) < 3}
    if not row or len(numbers) < 2 or min(numbers.values()) < 1:
        return {}
    above = grid.row(row - 1)
    if YEAR not in spellings_of(above[min(numbers)]):
        return {}
    years = list(accumulate((above[i] for i in numbers), lambda last, one: one or last))
    steps = [
        b - a for (y, a), (z, b) in pairwise(zip(years, numbers.values(), strict=True)) if y == z
    ]
    if not any(steps) or not all(step in (0, 1) or step < -2 for step in steps):
        return {}
    label, most = " ".join(texts[: min(numbers)]), max(numbers.values())
    named = [unit for unit, words in _UNITS.items() if headings.hints(label, words)]
    has_quarters = most == 4 and len(set(years)) > 1 and list(numbers.values()).count(4) > 1
    unit = named[0] if named else "Q" if has_quarters else "W" if most > 13 else "M"
    return {i: (unit, one) for i, one in numbers.items()} if most <= _MOST[unit] else {}


def _has_own_periods(grid: Grid, header: int, first: int) -> bool:
    """As a table with a row a year has, or one whose series are called Jan and May."""
    texts, below = grid.row(header), grid.cells[header + 1 : header + 30]
    for column in [*range(min(first, 30)), len(texts) - 1]:
        cells = [text for cell in below[:, column] if (text := cell.strip())]
        if headings.hints(texts[column], headings.YEAR) and cells and column < first:
            return True
        if column < first and not headings.hints(texts[column], headings.IDENTIFIER):
            is_headed = headings.hints(texts[column], headings.PERIOD)
            dated = sum(
                any(
                    one is YEAR or not one.is_number or is_headed
                    for one in spellings_of(text)
                    if is_headed or one.kind is not Kind.COUNTER
                )
                for text in cells
            )
            if 2 * dated > len(cells):
                return True
    return False


def _under_years(grid: Grid, row: int, parts: dict[int, Part]) -> Grid | None:
    """A year may be written once, over the first of its months or the middle one."""
    for above in range(row - 1, max(row - 4, -1), -1):
        texts = grid.row(above)
        years = {i: year for i, text in enumerate(texts) if (year := _year_alone(text))}
        if not (years and max(years) >= min(parts)):
            if any(map(_is_date, texts[min(parts) :])) and above == row - 1:
                return grid  # Fiscal years, which the header's own reading knows.
            continue
        latest = list(accumulate((years.get(i, 0) for i in range(len(texts))), _carried))
        found, runs = [latest[i] for i in parts], _wraps(list(parts.values()))
        if not all(found) and len(set(years.values())) == runs[-1] + 1:
            found = [list(dict.fromkeys(years.values()))[run] for run in runs]
        if not all(found):
            return None
        pairs = pairwise(
            zip(found, _wraps(list(parts.values()), _restarts(grid, row, parts)), strict=True)
        )
        if any(a == b and one < other for (a, one), (b, other) in pairs):
            return grid  # A year that runs on past December is a fiscal year.
        written = {(row, i): _written(year, parts[i]) for i, year in zip(parts, found, strict=True)}
        written |= {(above, i): YEAR_IN_TEXT.sub("", texts[i]).strip() for i in years}
        return grid.with_cells(written).explaining(above)
    return None


def _carried(last: int, one: int) -> int:
    return one or last


def _year_alone(text: str) -> int:
    """Or with its measure, as in `Actual 2024`."""
    match = re.fullmatch(r"(\D*)((?:19|20)\d\d)(\D*)", text)
    label = (match[1] + match[3]).strip() if match else ""
    return int(match[2]) if match and (not label or measure_in(label)) else 0


def _restarts(grid: Grid, row: int, parts: dict[int, Part]) -> list[bool]:
    """Under another measure the same months come again, and it is not another year."""
    above = grid.row(row - 1) if row else [""] * (max(parts) + 1)
    seen: set[str | Part] = set()
    restarts = []
    for i, part in parts.items():
        label = (_labelled_part(grid.cells[row, i].strip()) or (part, ""))[1] or above[i]
        restarts.append(bool(measure_in(label)) and label not in seen and part in seen)
        seen |= {label, part}
    return restarts


def _across(grid: Grid, row: int, parts: dict[int, Part], notes: Notes) -> Grid:
    title = _title(grid, row)
    if title is None:
        first = min(parts)
        if next(iter(parts.values()))[0] == "W" or grid.cells[row, first][-1:].isdigit():
            return grid  # These can be counters, or the names of series.
        raise ReadError(
            f"{quoted(grid.cells[row, first].strip())} in {grid.where(row, first)} has no year. "
            "Write the year in a title, on a row above the months, or with each month."
        )
    texts = _dated(list(parts.values()), title, notes, _restarts(grid, row, parts))
    return grid.with_cells({(row, i): text for i, text in zip(parts, texts, strict=True)})


def _down(grid: Grid, first: int, column: int, notes: Notes) -> Grid:
    title = _title(grid, first)
    beside = [text for row in range(first, first + 2) for text in grid.row(row)]
    has_years = first and any(headings.is_one_of(t, headings.YEAR) for t in grid.row(first - 1))
    if title is None or has_years or any(map(_is_date, beside)):
        return grid
    others = grid.cells[first : first + 30, :column].ravel()
    if any(YEAR in spellings_of(cell.strip()) for cell in others):
        return grid
    cells = enumerate(grid.cells[first:, column], first)
    parts = _commonest({row: part for row, cell in cells if (part := part_of_year(cell.strip()))})
    order = list(dict.fromkeys(parts.values()))
    if len(order) < 2:
        return grid
    is_in_order = all(b[1] - a[1] in (1, 1 - _MOST[a[0]]) for a, b in pairwise(order))
    order = order if is_in_order else sorted(order)
    texts = dict(zip(order, _dated(order, title, notes), strict=True))
    return grid.with_cells({(row, column): texts[part] for row, part in parts.items()})


def _title(grid: Grid, header: int) -> str | None:
    """The nearest text that names a year, or two in a row."""
    lines = (" ".join(filter(None, grid.row(row))) for row in range(header, -1, -1))
    for at, line in enumerate([*lines, grid.sheet]):
        if at == 0 and any(map(is_number, grid.row(header)[1:])):
            continue
        years = sorted(set(map(int, YEAR_IN_TEXT.findall(_PRINTED.sub("", line)))))
        if years and years[-1] - years[0] == len(years) - 1:
            return line
    return None


def _wraps(parts: list[Part], restarts: Sequence[bool] = ()) -> list[int]:
    """How many years have begun before each."""
    wraps = [0]
    for at, (before, part) in enumerate(pairwise(parts), 1):
        wraps.append(0 if restarts and restarts[at] else wraps[-1] + (part[1] < before[1]))
    return wraps


def _dated(parts: list[Part], title: str, notes: Notes, restarts: Sequence[bool] = ()) -> list[str]:
    year = min(map(int, YEAR_IN_TEXT.findall(_PRINTED.sub("", title))))
    wraps = _wraps(parts, restarts)
    if 2 * wraps[-1] >= len(parts) > 2:
        wraps = [0] * len(parts)  # They run backwards, or in the order of the alphabet.
    texts = [_written(year + wrap, part) for part, wrap in zip(parts, wraps, strict=True)]
    told = f"The year is taken from {quoted(title)}"
    if wraps[-1]:
        notes.warn(f"{told}, as the one in which the periods start: {texts[0]} to {texts[-1]}.")
    else:
        notes.say(f"{told}.")
    return texts


def _written(year: int, part: Part) -> str:
    unit, number = part
    return {"M": f"{year}-{number:02}", "Q": f"{year}-Q{number}", "W": f"{year}-W{number:02}"}[unit]
