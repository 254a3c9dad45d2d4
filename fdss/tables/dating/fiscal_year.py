"""When a file's years start, and which of two calendar years gives each its name."""

import calendar as names
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from fdss.tables.columns import headings
from fdss.tables.dating.clues import Clues
from fdss.tables.dating.several_weeks import are_period_ends
from fdss.tables.errors import AmbiguityError, Choice
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.moments import MONTH_NUMBERS, year_in
from fdss.tables.parsing.spellings import FISCAL_YEAR, YEAR
from fdss.tables.reading import Notes
from fdss.tables.timeline import DAY
from forecasting.arrays import Ints
from forecasting.week_calendar import YEAR_STARTS, months_of

FISCAL = frozenset({"fiscal", "fisc", "fy", "geschäftsjahr", "gj", "wirtschaftsjahr", "exercice"})
_FINANCIAL = re.compile(r"\bfin(ancial)?[ _.]*(year|yr|half|quarter|qtr|month|period|week)", re.I)
_REMEDY = "If not, give the month in which it starts."
_OTHER_NAME = "If not, say whether a fiscal year is named for its start or its end."
IN_ORDER = 0.8  # The share of a series' rows that must follow on, for their order to count.
_YEAR = r"\b(?:years?|fy)\b[^.;]{0,12}?\b"
_DAY = r"(?: (?:in|on))?:? (?:\d\d?(?:st|nd|rd|th)? )?(\w+)"
_STARTS = re.compile(rf"{_YEAR}(?:start|begin|commenc|from|runs from)\w*{_DAY}", re.IGNORECASE)
_ENDS = re.compile(rf"{_YEAR}(?:end\w*|to){_DAY}", re.IGNORECASE)
_SPAN = re.compile(r"\b([a-z]{3,9}) ?(?:-|–|to) ?([a-z]{3,9})\b", re.IGNORECASE)


@dataclass(frozen=True)
class FiscalYear:
    start: int = 1
    named: str = "start"  # FY2024 starts in 2024, or has its "end" in it. 2023/24 leaves it open.
    months_are_counted: bool = False  # Month 1 is the year's first, and not January.
    is_plain: bool = False  # Its files have had years that nothing calls fiscal.

    def opened(self, parts: dict[str, str]) -> int:
        """The calendar year in which a label's year starts."""
        is_by_end = self.named == "end" and self.start > 1 and "next_year" not in parts
        return year_in(parts) - is_by_end


def is_marked(parts: dict[str, str]) -> bool:
    return "fiscal" in parts or "next_year" in parts


def is_headed_fiscal(heading: str) -> bool:
    return headings.hints(heading, FISCAL) or bool(_FINANCIAL.search(heading))


def fiscal_year_of(
    parts: list[dict[str, str]],
    shown: Sequence[int],
    clues: Clues,
    options: ReadOptions,
    notes: Notes,
) -> FiscalYear:
    """As stated, else as in the earlier files, else the likeliest of the starts `shown`."""
    is_split, known = "next_year" in parts[0], options.continues
    says_fiscal = is_marked(parts[0]) or is_headed_fiscal(clues.heading)
    usual = FiscalYear(**options.precedent.fiscal_year) if options.precedent.fiscal_year else None
    found = options.fiscal_year_start or (usual and usual.start)
    found = found or (shown[0] if len(shown) == 1 else 0)
    if options.precedent.plain_periods and not known:
        found = found or 1
    found = found or start_in(clues.title) or (known.year_start if known else 0)
    start = found or (shown[0] if shown else 4 if is_split else 1)
    # Shops' years, from February, go by the year that has most of their months.
    named = "end" if says_fiscal and start > 3 else "start"
    settled = options.fiscal_year_named or (usual.named if usual else "")
    is_plain = not says_fiscal or bool(usual and usual.is_plain)
    year = FiscalYear(start, settled or ("" if is_split else named), is_plain=is_plain)
    if not (settled or is_split):
        _check_it_follows_on(year, max(parts, key=year_in), options)
    opened, month = year.opened(parts[0]), names.month_name[start]
    example = f"the year written as {_as_written(parts[0])} starts in {month} {opened}"
    if not found:
        notes.warn(
            f"The fiscal year's start is not shown, so it is assumed that {example}. {_REMEDY}"
        )
    elif start > 1 and not (is_split or settled):
        notes.warn(f"Years run from {month}, and it is assumed that {example}. {_OTHER_NAME}")
    elif start > 1:
        notes.say(f"Years run from {month}: {example}.")
    return year


def _check_it_follows_on(year: FiscalYear, latest: dict[str, str], options: ReadOptions) -> None:
    """A wrong guess at a later file's years would put its values over last year's."""
    known, last = options.continues, options.precedent.last_period
    if not (known and known.dated) or last is None:
        return
    month = int(months_of(known.middles(np.array([last + 1])) // DAY)[0])
    coming = 1970 + (month - year.start + 1) // 12
    other = replace(year, named="start" if year.named == "end" else "end")
    if other.opened(latest) == coming != year.opened(latest):
        raise AmbiguityError(
            f"When does the year written as {_as_written(latest)} start?",
            "Give --fiscal-year-named start or end.",
            [
                Choice(
                    f"{names.month_name[one.start]} {one.opened(latest)}",
                    {"fiscal_year_named": one.named},
                )
                for one in (other, year)
            ],
        )


def settle(year: FiscalYear, options: ReadOptions, notes: Notes) -> ReadOptions:
    notes.settle(fiscal_year=asdict(year))
    return replace(options, fiscal_year_start=year.start if year.start > 1 else None)


def _as_written(parts: dict[str, str]) -> str:
    year = "/".join(parts[name] for name in ("year", "next_year") if name in parts)
    return "FY" * ("fiscal" in parts) + year


def start_in(title: str) -> int:
    """From words such as “year ended 30 June” or “April to March”. 0 if there are none."""
    for pattern, later in ((_STARTS, 0), (_ENDS, 1)):
        for word in pattern.findall(title):
            if month := MONTH_NUMBERS.get(word.lower()):
                return (month + later - 1) % 12 + 1
    for first, last in _SPAN.findall(title):
        month = MONTH_NUMBERS.get(first.lower(), 0)
        if (
            month
            and MONTH_NUMBERS.get(last.lower(), 0) % 12 + 1 == month
            and last.lower() in MONTH_NUMBERS
        ):
            return month
    return 0


def starts_shown(
    years: Ints, months: Ints, clues: Clues, *, says_fiscal: bool, is_split: bool
) -> list[int]:
    """The first months with which the calendar's months best run on, as the file lists them.

    Under a plain year it takes a January right after its December, and none in the next year.
    """
    before, after = clues.strides
    if not says_fiscal:
        is_turn = np.abs(months[after] - months[before]) == 11
        ahead = np.sign(months[before] - months[after]) * (years[after] - years[before])
        if not (is_turn & (ahead == 0)).any() or (is_turn & (ahead == 1)).any():
            return []

    def fit(start: int) -> tuple[bool, int]:
        numbers = 12 * years + (months - start) % 12
        is_unbroken = np.ptp(numbers) + 1 == len(np.unique(numbers))
        return bool(is_unbroken), int((np.abs(numbers[after] - numbers[before]) == 1).sum())

    fits = {start: fit(start) for start in YEAR_STARTS if start > 1 or not is_split}
    best = [start for start, one in fits.items() if one == max(fits.values())]
    is_clear = 1 not in best and fits[best[0]][1] >= IN_ORDER * len(before)
    return best if says_fiscal or is_clear else []


def year_start_beside(
    moments: Ints, clues: Clues, options: ReadOptions, notes: Notes
) -> ReadOptions:
    """With the start that a column of fiscal years beside the dates shows, if there is one."""
    table = clues.table
    if options.fiscal_year_start or options.continues or table.across:
        return options
    for column in table.columns:
        if column.index in table.period_columns or not is_headed_fiscal(column.heading):
            continue
        codes, texts = column.coded
        if len(texts) > 1 and all(YEAR.parts(text) or FISCAL_YEAR.parts(text) for text in texts):
            days = moments[table.period_codes] // DAY
            years = [days[codes == code] for code in range(len(texts))]
            if are_period_ends(moments, clues, options):
                firsts = np.sort([year.max() + 1 for year in years])[:-1]
            else:
                firsts = np.sort([year.min() for year in years])[1:]
            if len(starts := np.unique(months_of(firsts + 14) % 12 + 1)) == 1 and starts[0] > 1:
                notes.say(f"Years run from {names.month_name[starts[0]]}, as {column} shows.")
                return replace(options, fiscal_year_start=int(starts[0]))
    return options
