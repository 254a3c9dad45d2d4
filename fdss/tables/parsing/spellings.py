"""The ways in which a period can be written. A column must keep to one of them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from fdss.tables.limits import MAX_COLUMNS
from fdss.tables.parsing.moments import MONTH_NUMBERS, moment_of
from fdss.tables.parsing.period_patterns import MARK, PIECES
from fdss.tables.timeline import Kind
from forecasting.frequency import Frequency


@dataclass(frozen=True, eq=False)
class Spelling:
    example: str
    patterns: tuple[re.Pattern[str], ...]
    unit: Frequency | None  # The frequency that it names, if it is not a day or a moment.
    kind: Kind
    is_number: bool  # A value could look like this too.

    def parse(self, text: str) -> int | None:
        """Seconds from 1970 on the local clock; where there are no dates, the period's number.

        Years are taken as the calendar's and weeks as ISO's, until the whole column is known.
        """
        found = self._read(text)
        return found and found[0]

    def parts(self, text: str) -> dict[str, str]:
        """Such as its year and its month, as they are written."""
        found = self._read(text)
        return found[1] if found else {}

    def _read(self, text: str) -> tuple[int, dict[str, str]] | None:
        for pattern in self.patterns:
            if match := pattern.fullmatch(text):
                parts = {name: part for name, part in match.groupdict().items() if part}
                if "span" in parts:
                    parts["quarter"] = str((MONTH_NUMBERS[parts["span"][:3].lower()] + 2) // 3)
                if self.is_number and self in _CUT_SHORT:
                    _restore_zero(text, parts)
                try:
                    return moment_of(parts), parts
                except (ValueError, KeyError):
                    continue
        if self.unit and (plain := unmarked(text)) != text:
            return self._read(plain)
        return None


@lru_cache(maxsize=1_000)
def unmarked(text: str) -> str:
    """Without a statistics office's mark, as in `2023 (p)` or `2024*`."""
    return MARK.sub("", text) if len(text) < 50 else text


def _spelling(
    example: str,
    *patterns: str,
    unit: Frequency | None = None,
    kind: Kind = Kind.DATES,
    is_number: bool = False,
) -> Spelling:
    expanded = (re.sub(r"\{([A-Z]+)\}", lambda name: PIECES[name[1]], one) for one in patterns)
    compiled = tuple(re.compile(pattern, re.IGNORECASE) for pattern in expanded)
    return Spelling(example, compiled, unit, kind, is_number)


def _both_ways(year: str, part: str) -> tuple[str, str]:
    return f"{year}{{G}}{part}", f"{part}{{G}}{year}"


def _restore_zero(text: str, parts: dict[str, str]) -> None:
    """A spreadsheet keeps week 2024.10 as 2024.1, and period 2024.010 as 2024.01."""
    for name, digits in (("week", 2), ("period", 3)):
        if name in parts and text.startswith(f"{parts['year']}."):
            parts[name] = parts[name].ljust(digits, "0")


DAY_FIRST = _spelling("31/01/2024", "{DOW}{D}{S} ?{M}{S} ?{YY}(?:{UNTIL}|{TIME})")
MONTH_FIRST = _spelling("01/31/2024", "{DOW}{M}{S}{D}{S}{YY}(?:{UNTIL}|{TIME})")
YEAR = _spelling(
    "2024", r"(?P<year>1[5-9]\d\d|2[01]\d\d)(?:\.0+)?", unit=Frequency.YEARLY, is_number=True
)
EXCEL_SERIAL = _spelling("45322", r"(?P<serial>[2-5]\d{4}(?:\.\d+)?)", is_number=True)
COUNTER = _spelling("1", r"(?P<count>-?\d{1,9})(?:[.,]0+)?", kind=Kind.COUNTER, is_number=True)
MONTH = _spelling(
    "2024-01",
    "{Y}(?:[-/_ ]|[- ]?mm?){M}",
    "{M}[-/ ]{Y}",
    "{MON}{G}{YY}",
    "{YY}{G}{MON}",
    "{Y}[年년]?[- ]?{M}[月월]",
    unit=Frequency.MONTHLY,
)
MONTH_NUMBER = _spelling(
    "202401", r"{Y}\.?{MM}", r"{MM}\.{Y}", unit=Frequency.MONTHLY, is_number=True
)
WEEK = _spelling(
    "2024-52", r"{Y}[-/_ ](?P<week>\d\d?)", r"(?P<week>\d\d?)[-/ ]{Y}", unit=Frequency.WEEKLY
)
WEEK_NUMBER = _spelling("202452", r"{Y}(?P<week>\d\d)", unit=Frequency.WEEKLY, is_number=True)
DECIMAL_WEEK = _spelling(
    "2024.52",
    r"{RECENT}\.(?P<week>\d\d|[1-5])",
    r"(?P<week>\d\d?)\.{RECENT}",
    unit=Frequency.WEEKLY,
    is_number=True,
)
FISCAL_YEAR = _spelling(
    "FY2024",
    "(?:cy|yr|y|x) ?{Y}",
    r"{Y} \[yr\d{4}\]",
    r"(?!\d\d/){FY}",
    "{Y}(?:jj00|年度?|년|[- ](?:year|annual|jahr|année|año|jaar))",
    unit=Frequency.YEARLY,
)
HALF_YEAR = _spelling(
    "2024-H1",
    "{Y}{G}{H}",
    "{H}{G}{Y}",
    "h(?P<half_year>[12])[-/' ]{YY}",
    "(?P<half_year>[12])h{G}{YY}",
    "(?P<half_year>[12])h{G}{FY}",
    *_both_ways("{FY}", "{H}"),
    unit=Frequency.HALF_YEARLY,
)
FISCAL_MONTH = _spelling(
    "FY24 Apr", *_both_ways("{FY}", "{MON}"), "{FY}(?:[-/._ ]|{G}m){M}", unit=Frequency.MONTHLY
)
FISCAL_PERIOD = _spelling(
    "FY24 P03",
    "{Y}{G}{P}",
    "{P}[-/.,_ ]{G}{YY}",
    r"(?P<year>\d\d){G}{P}",
    *_both_ways("{FY}", "{P}"),
    r"{Y}[-/](?P<period>0\d\d)",
    r"(?P<period>0\d\d)[-/]{Y}",
    "{FY}[-/._ ](?P<period>\\d{1,3})",
    unit=Frequency.MONTHLY,
)
PERIOD_NUMBER = _spelling(
    "2024.003",
    r"{RECENT}\.?(?P<period>00\d|01[0-6])",
    r"{RECENT}\.(?P<period>01)",
    r"(?P<period>0?0?\d|0?1[0-6])\.{RECENT}",
    unit=Frequency.MONTHLY,
    is_number=True,
)
DUTCH_QUARTER = _spelling("2024KW01", "{Y}kw0(?P<quarter>[1-4])", unit=Frequency.QUARTERLY)
_CUT_SHORT = (DECIMAL_WEEK, PERIOD_NUMBER)
NEW_SINCE_0_1 = (HALF_YEAR, FISCAL_MONTH, FISCAL_PERIOD, PERIOD_NUMBER, DECIMAL_WEEK)

# Where several fit a whole column, the earlier wins.
SPELLINGS = (
    _spelling(
        "2024-01-31",
        "{DOW}{Y}{S}{M}{S}{D}(?:{TIME}|{UNTIL})",
        "{DOW}{D}{G}{MON}{G}{YY}{TIME}",
        "{DOW}{MON}{G}{D}[-/, ]+{YY}{TIME}",
        "{Y}{G}{MON}{G}{D}{TIME}",
        "{Y}年{M}月{D}日",
    ),
    DAY_FIRST,
    MONTH_FIRST,
    MONTH,
    _spelling(
        "2024-Q1",
        *_both_ways("{YY}", "{Q}"),
        *_both_ways("{FY}", "{Q}"),
        "(?P<quarter>[1-4])q{G}{YY}",
        "(?P<quarter>[1-4])q{G}{FY}",
        *_both_ways("{Y}", "{NTH}"),
        *_both_ways("{YY}", "{SPAN}"),
        r"{Y} (?:q|quarter) ?[1-4] \({SPAN}\)",
        "(?P<span>mar|jun|sep|dec)[a-z]*[ -](?:qtr|quarter){G}{YY}",
        unit=Frequency.QUARTERLY,
    ),
    DUTCH_QUARTER,
    _spelling(
        "2024-W05",
        "{Y}{G}{W}",
        "{W}[-/., ]+{Y}",
        r"(?:w|wk|week|kw|cw) ?{Y}[-/.]?(?P<week>\d\d)",
        *_both_ways("{FY}", "{W}"),
        unit=Frequency.WEEKLY,
    ),
    FISCAL_YEAR,
    WEEK,
    HALF_YEAR,
    FISCAL_MONTH,
    FISCAL_PERIOD,
    _spelling(
        "1-01",
        r"(?P<year_number>\d\d?)-(?P<month>0[1-9]|1[0-2])",
        unit=Frequency.MONTHLY,
        kind=Kind.YEAR_NUMBER,
    ),
    _spelling("20240131", "{Y}{MM}{DD}", is_number=True),
    MONTH_NUMBER,
    WEEK_NUMBER,
    YEAR,
    PERIOD_NUMBER,
    DECIMAL_WEEK,
    EXCEL_SERIAL,
    COUNTER,
    _spelling(
        "Week 1",
        r"(?:[dtpwm]|day|week|wk|month|period|year)[ _]?(?P<count>\d{1,6})",
        kind=Kind.COUNTER,
        is_number=True,  # Not a number, but as easily an item's code as a period.
    ),
)


@lru_cache(maxsize=MAX_COLUMNS)  # Several stages go through the whole header.
def spellings_of(text: str) -> tuple[Spelling, ...]:
    if not 0 < len(text) < 50 or not any(map(str.isdigit, text)):
        return ()
    return tuple(spelling for spelling in SPELLINGS if spelling.parse(text) is not None)


def commonest_spelling(texts: list[str]) -> tuple[Spelling, int]:
    """The spelling that the most texts fit, and how many do."""
    found = [spelling for text in texts for spelling in spellings_of(text)]
    best = max(SPELLINGS, key=found.count)
    return best, found.count(best)


def is_date(text: str) -> bool:
    """A period that no value could be taken for."""
    return any(not one.is_number for one in spellings_of(text))
