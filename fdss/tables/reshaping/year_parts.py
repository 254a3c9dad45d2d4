"""A month, quarter, week or fiscal period that is written without its year."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from fdss.tables.columns.words import measure_in
from fdss.tables.parsing.moments import MONTH_NUMBERS
from fdss.tables.parsing.period_patterns import PIECES
from fdss.tables.parsing.spellings import unmarked
from fdss.tables.timeline import MONTHS

MONTH, MONTH_NUMBER, QUARTER, WEEK, PERIOD = "", "M", "Q", "W", "P"
TRIMESTER, HALF = "T", "H"
MOST = {WEEK: 53, PERIOD: 16, MONTH: 12, MONTH_NUMBER: 12, QUARTER: 4, TRIMESTER: 4, HALF: 2}
_YEAR = re.compile(r"\d\d")
_NUMBERED = re.compile(r"(?:k(?=w))?(q|qtr|quarter|w|wk|week|m|p|period|t|h)\.? ?(\d\d?)")
_NTH = re.compile(PIECES["NTH"])


@dataclass(frozen=True, order=True)
class YearPart:
    unit: str
    number: int

    def of(self, year: str | int) -> str:
        if self.unit == MONTH:
            return f"{year} {MONTHS[self.number - 1]}"
        return f"{year} {self.unit}{self.number:0{1 if MOST[self.unit] < 10 else 2}}"


def part_of_year(text: str) -> YearPart | None:
    if len(text) > 30:
        return None
    text = unmarked(text).lower().removesuffix(".")
    if month := MONTH_NUMBERS.get(text):
        return YearPart(MONTH, month)
    if match := _NTH.fullmatch(text):
        return YearPart(QUARTER, int(match["quarter"]))
    if (match := _NUMBERED.fullmatch(text)) and 0 < int(match[2]) <= MOST[match[1][0].upper()]:
        return YearPart(match[1][0].upper(), int(match[2]))
    return None


def labelled_part(text: str) -> tuple[YearPart, str] | None:
    """`Jan`, `Jan Actual` or `Actual Jan`."""
    for word, label in (text.partition(" ")[::2], text.rpartition(" ")[::-2]):
        if label and (part := part_of_year(word)) and measure_in(label) and not _YEAR.search(label):
            return part, label
    return (part, "") if (part := part_of_year(text)) else None


def commonest(parts: dict[int, YearPart]) -> dict[int, YearPart]:
    """Quarters among months are their sums."""
    usual = max(MOST, key=[part.unit for part in parts.values()].count)
    return {at: part for at, part in parts.items() if part.unit == usual}


def years_begun(parts: Sequence[YearPart], restarts: Sequence[bool] = ()) -> list[int]:
    """For each, how many new years have begun before it."""
    begun = [0]
    for at, (before, part) in enumerate(pairwise(parts), 1):
        begun.append(0 if restarts and restarts[at] else begun[-1] + (part < before))
    return begun
