"""The year that a title, or a sheet's name, gives to the months under it."""

import re
from collections.abc import Sequence

from fdss.tables.cells.grid import Grid
from fdss.tables.columns.words import measure_in
from fdss.tables.errors import ReadError
from fdss.tables.parsing.numbers import is_number
from fdss.tables.reading import Notes, quoted
from fdss.tables.reshaping.year_parts import YearPart, years_begun

YEAR_IN_TEXT = re.compile(
    r"\b(?:fy|gj) ?(?:(?:19|20)?\d\d[-/–])?(?:19|20)?\d\d(?!\d)"
    r"|(?<!\d)(?:19|20)\d\d(?:[-/–](?:19|20)?\d\d)?(?!\d)",
    re.IGNORECASE,
)
_PRINTED = re.compile(
    r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|(?:\b(?:printed|exported|created|updated|run|stand)\b|©).*",
    re.IGNORECASE,
)


def dated_title(grid: Grid, header: int) -> str | None:
    """The nearest text that names a year, or years in a row."""
    rows = [grid.row(row) for row in range(header, -1, -1)]
    lines = [" ".join(filter(None, texts)) for texts in rows[any(map(is_number, rows[0][1:])) :]]
    for line in (*lines, grid.sheet):
        years = _years(line)
        plain = sorted(int(year) for year in years if year.isdecimal())
        if len(years) == 1 or (1 < len(plain) == len(years) == plain[-1] - plain[0] + 1):
            return line
    return None


def _years(title: str) -> list[str]:
    return sorted(set(YEAR_IN_TEXT.findall(_PRINTED.sub("", title))))


def in_the_year_of(
    title: str, parts: Sequence[YearPart], notes: Notes, restarts: Sequence[bool] = ()
) -> list[str]:
    """Within one year, whether it is the calendar's is settled when the periods are read."""
    years, begun = _years(title), years_begun(parts, restarts)
    first = years[0]
    if len(years) > max(begun) + 1:
        raise ReadError(
            f"{quoted(title)} names several years, and the periods under it have none. "
            "Write the year with each period."
        )
    is_longer = (
        len(years) > 1
        or max(begun) > 1
        or len(set(zip(parts, begun, strict=True))) > len(set(parts))
    )
    if not (is_longer and first[:4].isdecimal()) or 2 * max(begun) >= len(parts) > 2:
        notes.say(f"The year is taken from {quoted(title)}.")
        return [part.of(first) for part in parts]
    texts = [part.of(int(first[:4]) + later) for part, later in zip(parts, begun, strict=True)]
    notes.warn(f"By {quoted(title)}, the periods are taken to be {texts[0]} to {texts[-1]}.")
    return texts


def without_year(title: str) -> str:
    return " ".join(YEAR_IN_TEXT.sub("", title).split()).strip(" -–_,:")


def year_alone(text: str) -> str:
    """Or with its measure, as in `Actual 2024`."""
    years = YEAR_IN_TEXT.findall(text) if len(text) < 40 else []
    label = without_year(text) if years else ""
    return years[0] if len(years) == 1 and (not label or measure_in(label)) else ""
