"""Which column holds the periods."""

import re
from dataclasses import dataclass

import numpy as np

from fdss.tables.cells.grid import Grid, distinct, spread
from fdss.tables.columns import headings
from fdss.tables.errors import ReadError
from fdss.tables.finding.find_across import HEAD
from fdss.tables.finding.table import find_column
from fdss.tables.parsing.spellings import (
    COUNTER,
    DAY_FIRST,
    EXCEL_SERIAL,
    MONTH_FIRST,
    MONTH_NUMBERS,
    YEAR,
    Spelling,
    commonest_spelling,
    spellings_of,
)
from fdss.tables.reading import quoted
from fdss.tables.timeline import Kind
from forecasting.arrays import Ints

MOST_COLUMNS = 60
_TIME = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[ap]m)?", re.IGNORECASE)
_NAMED_PART = re.compile(r"(q|qtr|w|wk|week|kw|m) ?\d\d?", re.IGNORECASE)
_NUMBERED_PARTS = ((headings.MONTH, "-"), (headings.QUARTER, "-Q"), (headings.WEEK, "-W"))


@dataclass(frozen=True)
class PeriodColumn:
    columns: tuple[int, ...]
    codes: Ints  # For every row of the sheet.
    texts: list[str]
    spelling: Spelling

    def fits(self, text: str) -> bool:
        """Loosely. Which one spelling they all share is settled once the rows are known."""
        if self.spelling in (DAY_FIRST, MONTH_FIRST):
            return any(one.parse(text) is not None for one in (DAY_FIRST, MONTH_FIRST))
        return self.spelling.parse(text) is not None


@dataclass(frozen=True)
class _Candidate:
    index: int
    labels: list[str]  # Cells at its top that could be its heading.
    sample: list[str]

    def is_headed(self, words: frozenset[str]) -> bool:
        return any(len(label) < 30 and headings.hints(label, words) for label in self.labels)

    def mostly(self, count: int) -> bool:
        return count > 0 and 2 * count >= len(self.sample)


def period_column(grid: Grid, wanted: str) -> PeriodColumn | None:
    width = grid.cells.shape[1]
    candidates = [_candidate(grid, index) for index in range(min(width, MOST_COLUMNS))]
    if wanted:
        chosen = _candidate(grid, _named(grid, wanted))
        if not commonest_spelling(chosen.sample)[1]:
            year = [one for one in candidates if one.is_headed(headings.YEAR)]
            if not year:
                raise ReadError(f"The column {quoted(wanted)} does not hold periods.")
            chosen = year[0]
    else:
        chosen = max(candidates, key=lambda one: _likelihood(one, is_last=one.index == width - 1))
        if not _likelihood(chosen, is_last=chosen.index == width - 1):
            return None
    codes, texts = distinct(grid.cells[:, chosen.index])
    columns: tuple[int, ...] = (chosen.index,)
    for part, joint in _other_parts(
        chosen, [one for one in candidates if one.index != chosen.index]
    ):
        codes, texts = _joined(grid, codes, texts, part, joint)
        columns += (part,)
    sample = [texts[code] for code in spread(len(texts), 400)]
    spelling, count = commonest_spelling(sample)
    return PeriodColumn(columns, codes, texts, spelling) if count else None


def _candidate(grid: Grid, index: int) -> _Candidate:
    column = grid.cells[:, index]
    top = [text for cell in column[:HEAD] if (text := cell.strip())]
    first = next((i for i, text in enumerate(top) if spellings_of(text)), 1)
    sample = [text for cell in column[spread(len(column))] if (text := cell.strip())]
    labels = top[:first]
    return _Candidate(index, labels, [text for text in sample if text not in labels] or sample)


def _named(grid: Grid, name: str) -> int:
    rows = [grid.row(row) for row in range(min(HEAD, len(grid.cells)))]
    holding = [row for row in rows if name.strip().casefold() in map(str.casefold, row)]
    fullest = max(rows, key=lambda row: sum(map(bool, row)))
    return find_column(holding[0] if holding and not name.isdecimal() else fullest, name)


def _likelihood(column: _Candidate, *, is_last: bool) -> int:
    """0 if these are not periods. Numbers count only with a heading or an even step to show it."""
    spelling, count = commonest_spelling(column.sample)
    is_short_table = not spelling.is_number and count > 1 and 4 * count >= len(column.sample)
    if not (column.mostly(count) or is_short_table):
        return 0
    is_headed = column.is_headed(headings.PERIOD)
    moments = sorted({at for text in column.sample if (at := spelling.parse(text)) is not None})
    if not spelling.is_number:
        return 2 if len(moments) == 1 < count else 8 + is_headed
    if spelling.kind is not Kind.COUNTER and is_headed:
        return 6 if spelling is YEAR else 7
    if is_headed:
        return 3
    steps = np.diff(moments)
    if is_last or len(moments) < 3 or column.is_headed(headings.IDENTIFIER | headings.QUANTITY):
        return 0
    if spelling.kind is Kind.COUNTER:
        return int(moments[0] in (0, 1) and (steps <= steps.min() + 1).all())
    return 4 if np.median(steps) <= 1.1 * steps.min() and spelling is not EXCEL_SERIAL else 0


def _other_parts(first: _Candidate, others: list[_Candidate]) -> list[tuple[int, str]]:
    """The columns that complete a year or a date, each with what joins it on."""
    spelling, _ = commonest_spelling(first.sample)
    if spelling is not YEAR:
        lacks_time = spelling.unit is None and not any(":" in text for text in first.sample)
        times = [
            one for one in others if one.mostly(sum(bool(_TIME.fullmatch(t)) for t in one.sample))
        ]
        return [(times[0].index, " ")] if times and lacks_time and not spelling.is_number else []

    def numbered(words: frozenset[str]) -> list[int]:
        return [
            one.index
            for one in others
            if one.is_headed(words)
            and not any(map(_NAMED_PART.fullmatch, one.labels))  # Q1 heads values, not quarters.
            and one.mostly(sum(COUNTER in spellings_of(t) and len(t) < 3 for t in one.sample))
        ]

    parts = [(index, joint) for words, joint in _NUMBERED_PARTS for index in numbered(words)]
    for one in others:
        named = (t.lower() in MONTH_NUMBERS or bool(_NAMED_PART.fullmatch(t)) for t in one.sample)
        if one.mostly(sum(named)):
            is_month = any(text.lower() in MONTH_NUMBERS for text in one.sample)
            parts.insert(0 if is_month else len(parts), (one.index, "-"))
    days = numbered(headings.DAY) if parts and parts[0][1] == "-" else []
    return parts[:1] + [(index, "-") for index in days[:1]]


def _joined(
    grid: Grid, codes: Ints, texts: list[str], part: int, joint: str
) -> tuple[Ints, list[str]]:
    part_codes, part_texts = distinct(grid.cells[:, part])
    # A year is often written once, beside its first month.
    blank = np.array([not text for text in texts])[codes]
    follows = blank & np.array([bool(text) for text in part_texts])[part_codes]
    latest = np.maximum.accumulate(np.where(blank, 0, np.arange(len(codes))))
    codes = np.where(follows, codes[latest], codes)
    pairs, joined = np.unique(codes * len(part_texts) + part_codes, return_inverse=True)
    halves = (divmod(int(pair), len(part_texts)) for pair in pairs)
    return joined, [texts[a] + (joint + part_texts[b] if part_texts[b] else "") for a, b in halves]
