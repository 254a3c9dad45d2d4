"""The ways in which a period can be written. A column must keep to one of them."""

import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from fdss.tables.timeline import DAY, EPOCH, Kind
from forecasting.frequency import Frequency

_MONTH_NAMES = (
    "january januar janvier janv enero ene gennaio gen januari jänner janeiro",
    "february februar février févr fév febrero febbraio februari fevereiro fev",
    "march märz mär mrz maerz mars marzo maart mrt março",
    "april avril avr abril abr aprile",
    "may mai mayo maggio mag mei maio maj",
    "june juni juin junio giugno giu junho",
    "july juli juillet juil julio luglio lug julho",
    "august août agosto ago augustus augusti",
    "september sept septembre septiembre settembre set setembro",
    "october oktober okt octobre octubre ottobre ott outubro out",
    "november novembre noviembre novembro",
    "december dezember dez décembre déc diciembre dic dicembre dezembro desember des",
)
MONTH_NUMBERS = {
    name: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in (names[:3], *names.split())
}
EXCEL_EPOCH = date(1899, 12, 30).toordinal()

_PARTS = {
    "Y": r"(?P<year>[12]\d{3})",
    "YY": r"(?P<year>[12]\d{3}|\d\d)",
    "M": r"(?P<month>\d\d?)",
    "MM": r"(?P<month>\d\d)",
    "MON": r"(?P<month>[^\W\d_]{3,10})\.?",
    "D": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "DD": r"(?P<day>\d\d)",
    "Q": r"(?:q|qtr|quarter|t|k) ?(?P<quarter>[1-4])",
    "W": r"(?:w|wk|week|kw|cw) ?(?P<week>\d\d?)",
    "S": r"[-/.]",
    "G": r"[-/.,'_ ]{0,2}",
    "DOW": r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?",
    "TIME": r"(?:(?:t|,? +)(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)?)?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?)?)?",
}


@dataclass(frozen=True, eq=False)
class Spelling:
    example: str
    patterns: tuple[re.Pattern[str], ...]
    unit: Frequency | None  # The frequency that it names, if it is not a day or a moment.
    kind: Kind
    is_number: bool  # A value could look like this too.

    def parse(self, text: str) -> int | None:
        """Seconds from 1970 on the local clock; where there are no dates, the period's number."""
        for pattern in self.patterns:
            if match := pattern.fullmatch(text):
                try:
                    return _moment({name: part for name, part in match.groupdict().items() if part})
                except (ValueError, KeyError):
                    continue
        return None


def _spelling(
    example: str,
    *patterns: str,
    unit: Frequency | None = None,
    kind: Kind = Kind.DATES,
    is_number: bool = False,
) -> Spelling:
    expanded = (re.sub(r"\{([A-Z]+)\}", lambda name: _PARTS[name[1]], one) for one in patterns)
    compiled = tuple(re.compile(pattern, re.IGNORECASE) for pattern in expanded)
    return Spelling(example, compiled, unit, kind, is_number)


def _moment(parts: dict[str, str]) -> int:
    if "count" in parts:
        return int(parts["count"])
    if "serial" in parts:
        return round((float(parts["serial"]) + EXCEL_EPOCH - EPOCH) * 1440) * 60
    month_text = parts.get("month", "1").lower()
    month = int(month_text) if month_text.isdecimal() else MONTH_NUMBERS[month_text]
    if "year_number" in parts:
        return int(parts["year_number"]) * 12 + month - 1
    year = int(parts["year"])
    if "next_year" in parts and int(parts["next_year"]) % 100 != (year + 1) % 100:
        raise ValueError
    if year < 100:
        year += 2000 if year < 50 else 1900
    if "week" in parts:
        day = date.fromisocalendar(year, int(parts["week"]), 1)
    elif "quarter" in parts:
        day = date(year, 3 * int(parts["quarter"]) - 2, 1)
    else:
        day = date(year, month, int(parts.get("day", 1)))
    hour, minute, second = (int(parts.get(name, 0)) for name in ("hour", "minute", "second"))
    if "half" in parts:
        hour = hour % 12 + 12 * (parts["half"].lower() == "pm")
    if hour > 24 or minute > 59:
        raise ValueError
    return (day.toordinal() - EPOCH) * DAY + hour * 3600 + minute * 60 + second


DAY_FIRST = _spelling("31/01/2024", "{DOW}{D}{S} ?{M}{S} ?{YY}{TIME}")
MONTH_FIRST = _spelling("01/31/2024", "{DOW}{M}{S}{D}{S}{YY}{TIME}")
YEAR = _spelling(
    "2024", r"(?P<year>1[5-9]\d\d|2[01]\d\d)(?:\.0+)?", unit=Frequency.YEARLY, is_number=True
)
EXCEL_SERIAL = _spelling("45322", r"(?P<serial>[2-5]\d{4}(?:\.\d+)?)", is_number=True)
COUNTER = _spelling("1", r"(?P<count>-?\d{1,9})(?:[.,]0+)?", kind=Kind.COUNTER, is_number=True)

# Where several fit a whole column, the earlier wins.
SPELLINGS = (
    _spelling(
        "2024-01-31",
        "{Y}{S}{M}{S}{D}{TIME}",
        "{DOW}{D}{G}{MON}{G}{YY}{TIME}",
        "{DOW}{MON}{G}{D}[-/, ]+{YY}{TIME}",
        "{Y}{G}{MON}{G}{D}{TIME}",
        "{Y}年{M}月{D}日",
    ),
    DAY_FIRST,
    MONTH_FIRST,
    _spelling(
        "2024-01",
        "{Y}(?:[-/_ ]|[- ]?m){M}",
        "{M}[-/ ]{Y}",
        "{MON}{G}{YY}",
        "{YY}{G}{MON}",
        "{Y}年{M}月",
        unit=Frequency.MONTHLY,
    ),
    _spelling(
        "2024-Q1",
        "(?:fy)?{YY}{G}{Q}",
        "{Q}{G}(?:fy)?{YY}",
        "(?P<quarter>[1-4])q{G}{YY}",
        unit=Frequency.QUARTERLY,
    ),
    _spelling("2024-W05", "{Y}{G}{W}", "{W}[-/., ]+{Y}", unit=Frequency.WEEKLY),
    _spelling(
        "FY2024",
        "(?:fy|cy|yr|y|x) ?{Y}",
        r"{Y} \[yr\d{4}\]",
        r"(?:fy ?)?{Y}[-/–](?P<next_year>\d\d|\d{4})",
        unit=Frequency.YEARLY,
    ),
    _spelling("2024-52", r"{Y}[-/ ](?P<week>\d\d?)", unit=Frequency.WEEKLY),
    _spelling(
        "1-01",
        r"(?P<year_number>\d\d?)-(?P<month>0[1-9]|1[0-2])",
        unit=Frequency.MONTHLY,
        kind=Kind.YEAR_NUMBER,
    ),
    _spelling("20240131", "{Y}{MM}{DD}", is_number=True),
    _spelling("202401", r"{Y}\.?{MM}", r"{MM}\.{Y}", unit=Frequency.MONTHLY, is_number=True),
    _spelling("202452", r"{Y}(?P<week>\d\d)", unit=Frequency.WEEKLY, is_number=True),
    YEAR,
    EXCEL_SERIAL,
    COUNTER,
    _spelling(
        "Week 1",
        r"(?:[dtpwm]|day|week|wk|month|period|year)[ _]?(?P<count>\d{1,6})",
        kind=Kind.COUNTER,
        is_number=True,  # Not a number, but as easily an item's code as a period.
    ),
)


@lru_cache(maxsize=20_000)
def spellings_of(text: str) -> tuple[Spelling, ...]:
    if not 0 < len(text) < 50 or not any(map(str.isdigit, text)):
        return ()
    return tuple(spelling for spelling in SPELLINGS if spelling.parse(text) is not None)


def commonest_spelling(texts: list[str]) -> tuple[Spelling, int]:
    """The spelling that the most texts fit, and how many do."""
    found = [spelling for text in texts for spelling in spellings_of(text)]
    best = max(SPELLINGS, key=found.count)
    return best, found.count(best)
