"""The year that a title, or a sheet's name, gives to the months under it."""

import re
from collections.abc import Sequence

from fdss.tables.cells.grid import Grid
from fdss.tables.columns.words import measure_in, says_total
from fdss.tables.errors import ReadError
from fdss.tables.parsing.moments import MONTH_NUMBERS, month_in, year_in
from fdss.tables.parsing.numbers import is_number
from fdss.tables.parsing.spellings import MONTH, spellings_of
from fdss.tables.reading import Notes, quoted
from fdss.tables.reshaping.year_parts import MONTH_NUMBER, YearPart, years_begun

YEAR_IN_TEXT = re.compile(
    r"\b(?:fy|gj) ?(?:(?:19|20)?\d\d[-/–])?(?:19|20)?\d\d(?!\d)"
    r"|(?<!\d)(?:19|20)\d\d(?:[-/–](?:19|20)?\d\d)?(?!\d)",
    re.IGNORECASE,
)
_PRINTED = re.compile(
    r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|(?:\b(?:printed|exported|created|updated|run|stand)\b|©).*",
    re.IGNORECASE,
)

# These name a year too, which counts only where nothing else does.
_ASIDE = re.compile(
    r"\b(?:as (?:of|at|on)|generated|downloaded|extracted|released?|issued|prepared|erstellt)\b.*"
    r"|\d{4} ?= ?100|^(?:date:? )?\d\d? \w+ \d{4}$",
    re.IGNORECASE,
)
_CODE = re.compile(
    r"\b(?:plant|werk|store|shop|site|branch|depot|warehouse|dept|department|account|customer"
    r"|company|cent(?:er|re)|org|item|model|code|no|nr)[.:]? ?#?\d{4}\b(?! ?[-/–] ?\d)",
    re.IGNORECASE,
)
_DATES = re.compile(r"\d\d?[-/.]\d\d?[-/.](\d{4}) ?(?:-|–|to|bis) ?\d\d?[-/.]\d\d?[-/.](\d{4})")
_MONTH_AND_YEAR = re.compile(r"\b([^\W\d_]{3,10})\.?(?: \d\d?,)?[-/, ]+((?:19|20)\d\d)(?![-/]?\d)")
_YEAR_ENDED = re.compile(r"\b(?:year|fy)\b.{0,12}?\b(?:end\w*|to)\b(?! date)", re.IGNORECASE)


def titles_above(grid: Grid, header: int) -> list[str]:
    """The nearest first, and then the sheet's name."""
    rows = (grid.row(row) for row in range(header - 1, -1, -1))
    return [*(" ".join(filter(None, texts)) for texts in rows), grid.sheet]


def month_in_text(text: str) -> tuple[int, int] | None:
    """The year and the month, where a text names just one."""
    if spellings := spellings_of(text):
        parts = MONTH.parts(text) or spellings[0].parts(text)
        is_month = MONTH in spellings or (int(parts.get("day", 0)) == 1 and text[:4].isdecimal())
        return (year_in(parts), month_in(parts)) if is_month else None
    found = _months(text)
    return found[0] if len(found) == 1 else None


def _months(title: str) -> list[tuple[int, int]]:
    pairs = _MONTH_AND_YEAR.findall(_PRINTED.sub("", title[:500]).lower())
    return [(int(year), MONTH_NUMBERS[name]) for name, year in pairs if name in MONTH_NUMBERS]


def dated_title(grid: Grid, header: int) -> str | None:
    """The nearest text that names a year, or years in a row. Totals may be of other years too."""
    own = [] if any(map(is_number, grid.row(header)[1:])) else list(filter(None, grid.row(header)))
    plain_words = " ".join(text for text in own if not says_total(text))
    lines = [plain_words, *titles_above(grid, header), " ".join(own)]
    plain_years = _years(plain_words)
    if len(plain_years) == 1 and plain_years[0].isdecimal():  # FY24 says more than 2024.
        fiscal = re.compile(rf"\bfy ?(?:\d\d)?{plain_years[0][2:]}\b", re.IGNORECASE)
        lines.sort(key=lambda line: not fiscal.search(line))
    spans: list[str] = [a for line in lines for a, b in _DATES.findall(line[:500]) if a == b]
    for line in (*(_ASIDE.sub("", one[:500]).strip() for one in lines[:-1]), *spans, *lines):
        years = _years(line)
        plain = sorted(int(year) for year in years if year.isdecimal())
        if len(years) == 1 or (1 < len(plain) == len(years) == plain[-1] - plain[0] + 1):
            return line
    return None


def _years(title: str) -> list[str]:
    title = _PRINTED.sub("", title)
    return sorted(set(YEAR_IN_TEXT.findall(_CODE.sub("", title)) or YEAR_IN_TEXT.findall(title)))


def in_the_year_of(
    title: str, parts: Sequence[YearPart], notes: Notes, restarts: Sequence[bool] = ()
) -> list[str]:
    """Within one year, whether it is the calendar's is settled when the periods are read."""
    years, begun = _years(title), years_begun(parts, restarts)
    first, months = years[0], _months(title)
    if len(years) == len(months) == 1 and parts[-1].unit in ("", MONTH_NUMBER):
        year, month = months[0]
        if (
            _YEAR_ENDED.search(title)
            and month < 12
            and parts[-1].unit != MONTH_NUMBER
            and max(begun) < 2
        ):
            first = f"{year - 1}/{year % 100:02}"
        elif month == parts[-1].number and begun[-1]:  # As in “12 months to September 2024”.
            texts = [one.of(year + at - begun[-1]) for one, at in zip(parts, begun, strict=True)]
            notes.say(f"By {quoted(title)}, the periods are {texts[0]} to {texts[-1]}.")
            return texts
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
    years = _years(title) if _CODE.search(title) else None
    rest = YEAR_IN_TEXT.sub(lambda year: year[0] if years and year[0] not in years else "", title)
    return " ".join(rest.split()).strip(" -–_,:")


def year_alone(text: str) -> str:
    """Or with its measure, as in `Actual 2024`."""
    years = YEAR_IN_TEXT.findall(text) if len(text) < 40 else []
    label = without_year(text) if years else ""
    return years[0] if len(years) == 1 and (not label or measure_in(label)) else ""
