"""Periods that take several columns: a year and its month, or a date and its time."""

import re
from dataclasses import dataclass

import numpy as np

from fdss.tables.cells.grid import Grid, distinct, spread
from fdss.tables.columns import headings
from fdss.tables.dating.fiscal_year import FISCAL
from fdss.tables.finding.find_across import HEAD
from fdss.tables.parsing.moments import MONTH_NUMBERS, NAMES_SINCE_0_1
from fdss.tables.parsing.period_patterns import PIECES
from fdss.tables.parsing.spellings import (
    COUNTER,
    FISCAL_YEAR,
    YEAR,
    commonest_spelling,
    spellings_of,
    unmarked,
)
from forecasting.arrays import Ints

# Whole headings, since “Sales per store” and “Units in period” hold values.
_OF_THE_BOOKS = r"(?:(?:fisc|fin|acc|post|report|buchungs|gl|fy|f)[a-z]*[ ._-]*)?"
_NUMBER = r"\.?(?:[ _-]*(?:no|nr|num|number|id|#)\.?)?"
PERIOD = re.compile(rf"{_OF_THE_BOOKS}(?:p[eé]riod[eo]?|per|prd|pd|p){_NUMBER}", re.IGNORECASE)
HALF = re.compile(
    rf"{_OF_THE_BOOKS}(?:half[ -]?(?:year)?|semest(?:er|re)|halbjahr|hy){_NUMBER}", re.I
)
_TIME = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[ap]m)?", re.IGNORECASE)
_NAMED_PART = re.compile(rf"(q|qtr|w|wk|week|kw|m) ?\d\d?|{PIECES['NTH']}", re.IGNORECASE)
_ROMAN = {"I": "1", "II": "2", "III": "3", "IV": "4"}
_FISCAL_PART = re.compile(r"(p|pd|per|period|fp|fm|fw) ?\d{1,3}|(h|s|hy|hj) ?[12]", re.IGNORECASE)
_SPLIT_YEAR = re.compile(r"(\d\d)?\d\d[-/]\d\d")
_NUMBERED = ((headings.MONTH, "-"), (headings.QUARTER, "-Q"), (headings.WEEK, "-W"))


@dataclass(frozen=True)
class Candidate:
    index: int
    labels: list[str]  # Cells at its top that could be its heading.
    sample: list[str]

    def is_headed(self, words: frozenset[str]) -> bool:
        return any(len(label) < 30 and headings.hints(label, words) for label in self.labels)

    def is_called(self, pattern: re.Pattern[str]) -> bool:
        return any(map(pattern.fullmatch, self.labels))

    def counts(self, digits: int) -> bool:
        return self.mostly(sum(_is_count(text, digits) for text in self.sample))

    def mostly(self, count: int) -> bool:
        return count > 0 and 2 * count >= len(self.sample)

    def mostly_like(self, pattern: re.Pattern[str]) -> bool:
        return self.mostly(sum(bool(pattern.fullmatch(unmarked(text))) for text in self.sample))

    @property
    def holds_years(self) -> bool:
        spelling, count = commonest_spelling(self.sample)
        # 2011/12 could be a month, and 23/24 anything.
        split = (_SPLIT_YEAR.fullmatch(t) and FISCAL_YEAR.parts(f"FY{t}") for t in self.sample)
        if self.is_headed(headings.YEAR | FISCAL) and all(split) and self.sample:
            return True
        return spelling in (YEAR, FISCAL_YEAR) and count > 0

    @property
    def has_month_names(self) -> bool:
        return any(unmarked(text).lower() in MONTH_NUMBERS for text in self.sample)


@dataclass(frozen=True)
class Part:
    index: int
    joint: str | None  # What joins it on. None where it only repeats another part.


def candidate(grid: Grid, index: int) -> Candidate:
    column = grid.cells[:, index]
    top = [text for cell in column[:HEAD] if (text := cell.strip())]
    first = next((i for i, text in enumerate(top) if spellings_of(text)), 1)
    sample = [text for cell in column[spread(len(column))] if (text := cell.strip())]
    labels = top[:first]
    return Candidate(index, labels, [text for text in sample if text not in labels] or sample)


def other_parts(first: Candidate, others: list[Candidate], *, is_plain: bool) -> list[Part]:
    """The columns that complete a year or a date. With `is_plain`, only the calendar's count."""
    spelling, _ = commonest_spelling(first.sample)
    if not (spelling is YEAR if is_plain else first.holds_years):
        lacks_time = spelling.unit is None and not any(":" in text for text in first.sample)
        times = [Part(one.index, " ") for one in others if one.mostly_like(_TIME)]
        return times[:1] if lacks_time and not spelling.is_number else []

    def numbered(words: frozenset[str]) -> list[Candidate]:
        return [
            one
            for one in others
            if one.is_headed(words)
            and not any(map(_NAMED_PART.fullmatch, one.labels))  # Q1 heads values, not quarters.
            and (
                one.counts(2)
                or (words is headings.QUARTER and one.mostly(sum(t in _ROMAN for t in one.sample)))
            )
        ]

    parts = [Part(one.index, joint) for words, joint in _NUMBERED for one in numbered(words)]
    for one in others:
        if is_plain and not NAMES_SINCE_0_1.isdisjoint(map(str.lower, one.sample)):
            continue
        named = (
            t.lower() in MONTH_NUMBERS or _NAMED_PART.fullmatch(t)
            for t in map(unmarked, one.sample)
        )
        if one.mostly(sum(map(bool, named))):
            parts.insert(0 if one.has_month_names else len(parts), Part(one.index, "-"))
    days = numbered(headings.DAY) if parts and parts[0].joint == "-" else []
    if is_plain or days:
        return parts[:1] + [Part(one.index, "-") for one in days[:1]]
    fiscal = [Part(one.index, " P") for one in others if one.is_called(PERIOD) and one.counts(3)]
    fiscal += [
        Part(one.index, " ")
        for one in others
        if (one.is_called(PERIOD) or one.is_called(HALF) or one.is_headed(headings.PERIOD))
        and one.mostly_like(_FISCAL_PART)
    ]
    fiscal += [Part(one.index, " H") for one in others if one.is_called(HALF) and one.counts(1)]
    # The finest part makes the period. A month's name says more than its number in the year.
    by_index = {one.index: one for one in others}
    best = max(
        [*parts[:1], *fiscal], key=lambda part: _fineness(by_index[part.index]), default=None
    )
    if best is None:
        return []
    repeated = {part.index for part in (*parts, *fiscal) if fiscal} - {best.index}
    return [best, *(Part(index, None) for index in sorted(repeated))]


def _is_count(text: str, digits: int) -> bool:
    return COUNTER in spellings_of(unmarked(text)) and len(unmarked(text)) <= digits


def _fineness(column: Candidate) -> int:
    return 1_000 if column.has_month_names else len(set(column.sample))


def joined(grid: Grid, codes: Ints, texts: list[str], part: Part) -> tuple[Ints, list[str]]:
    if part.joint is None:
        return codes, texts
    part_codes, part_texts = distinct(grid.cells[:, part.index])
    texts, part_texts = list(map(unmarked, texts)), list(map(unmarked, part_texts))
    # A year is often written once, beside its first month.
    blank = np.array([not text for text in texts])[codes]
    follows = blank & np.array([bool(text) for text in part_texts])[part_codes]
    latest = np.maximum.accumulate(np.where(blank, 0, np.arange(len(codes))))
    codes = np.where(follows, codes[latest], codes)
    pairs, together = np.unique(codes * len(part_texts) + part_codes, return_inverse=True)
    halves = (divmod(int(pair), len(part_texts)) for pair in pairs)
    return together, [_joined(texts[a], part.joint, part_texts[b]) for a, b in halves]


def _joined(first: str, joint: str, second: str) -> str:
    if not second:
        return first
    if joint == "-" and not first.isdecimal() and FISCAL_YEAR.parts(f"FY{first.lstrip('FYfy')}"):
        joint = " M" if second.isdecimal() else " "  # 2011/12-03 would be a date.
    return first + joint + (_ROMAN.get(second, second) if joint == "-Q" else second)
