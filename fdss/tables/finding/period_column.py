"""Which column holds the periods."""

import re
from dataclasses import dataclass

import numpy as np

from fdss.tables.cells.grid import Grid, distinct, spread
from fdss.tables.columns import headings
from fdss.tables.dating.fiscal_year import FISCAL
from fdss.tables.errors import ReadError
from fdss.tables.finding.find_across import HEAD
from fdss.tables.finding.period_parts import Candidate, candidate, joined, other_parts
from fdss.tables.finding.stacked import chosen_kind, kinds_stacked
from fdss.tables.finding.table import find_column
from fdss.tables.finding.year_totals import named_year_totals, numbered_year_totals
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.moments import MONTH_NUMBERS
from fdss.tables.parsing.spellings import (
    DAY_FIRST,
    EXCEL_SERIAL,
    FISCAL_YEAR,
    MONTH_FIRST,
    MONTH_NUMBER,
    NEW_SINCE_0_1,
    YEAR,
    Spelling,
    commonest_spelling,
)
from fdss.tables.reading import quoted
from fdss.tables.timeline import Kind
from forecasting.arrays import Bools, Ints

MOST_COLUMNS = 60
_SHORT_FISCAL_YEAR = re.compile(r"fy\W*\d\d(\W\d\d)?", re.IGNORECASE)  # No period in 0.1.0.


@dataclass(frozen=True)
class PeriodColumn:
    columns: tuple[int, ...]
    codes: Ints  # For every row of the sheet.
    texts: list[str]
    spelling: Spelling
    fits: Bools  # For each text, loosely. Their one spelling is settled once the rows are known.
    aside: Bools  # Periods of another length than those that are read, such as years among months.

    @property
    def is_period(self) -> Bools:
        """For every row of the sheet."""
        return (self.fits | self.aside)[self.codes]


def period_column(grid: Grid, options: ReadOptions) -> PeriodColumn | None:
    candidates = [candidate(grid, at) for at in range(min(grid.cells.shape[1], MOST_COLUMNS))]
    is_plain, wanted = options.precedent.plain_periods, options.period_column
    chosen = _stated(grid, wanted, candidates) if wanted else _likeliest(grid, candidates, is_plain)
    if chosen is None:
        return None
    keys = {name.casefold() for name in options.series_columns}
    free = [one for one in candidates if keys.isdisjoint(map(str.casefold, one.labels))]
    first, parts = chosen, other_parts(chosen, _without(free, chosen), is_plain=is_plain)
    if not (parts or is_plain) and commonest_spelling(chosen.sample)[0].kind is Kind.COUNTER:
        for year in filter(_is_of_years, free):  # What seemed counters may be its parts.
            found = other_parts(year, _without(free, year), is_plain=False)
            if chosen.index in (part.index for part in found):
                first, parts = year, found
    codes, texts = distinct(grid.cells[:, first.index])
    for part in parts:
        codes, texts = joined(grid, codes, texts, part)
    columns = (first.index, *(part.index for part in parts))
    spelling, count = commonest_spelling([texts[code] for code in spread(len(texts), 400)])
    if not count:
        return None
    totals = numbered_year_totals(grid, codes, texts, spelling, options)
    spelling = MONTH_NUMBER if totals else spelling
    either = (DAY_FIRST, MONTH_FIRST) if spelling in (DAY_FIRST, MONTH_FIRST) else (spelling,)
    fits = np.zeros(len(texts), dtype=bool)
    for one in either:
        fits[~fits] = [
            one.parse(texts[code]) is not None for code in np.flatnonzero(~fits).tolist()
        ]
    aside = np.zeros_like(fits)
    if not options.row_order and (
        kinds := kinds_stacked(grid, columns, codes, texts, spelling, fits)
    ):
        read = kinds.pop(chosen_kind(list(kinds), options))
        fits = np.isin(np.arange(len(texts)), read)
        aside[np.concatenate(list(kinds.values()))] = True
        spelling, _ = commonest_spelling([texts[code] for code in read[:400]])
    aside[totals + named_year_totals(texts, fits)] = True
    return PeriodColumn(columns, codes, texts, spelling, fits, aside)


def _stated(grid: Grid, wanted: str, candidates: list[Candidate]) -> Candidate:
    chosen = candidate(grid, _named(grid, wanted))
    if commonest_spelling(chosen.sample)[1] or chosen.holds_years:
        return chosen
    for one in candidates:
        if one.is_headed(headings.YEAR) or _is_of_years(one):
            return one
    raise ReadError(f"The column {quoted(wanted)} does not hold periods.")


def _likeliest(grid: Grid, candidates: list[Candidate], is_plain: bool) -> Candidate | None:
    def likelihood(one: Candidate) -> float:
        found = _likelihood(one, is_last=one.index == grid.cells.shape[1] - 1)
        spelling, count = commonest_spelling(one.sample)
        if is_plain:
            is_short = spelling is FISCAL_YEAR and one.mostly_like(_SHORT_FISCAL_YEAR)
            return min(found, 0.5) if is_short or spelling in NEW_SINCE_0_1 else found
        if _is_of_years(one) and found < 6 and (one.mostly(count) or spelling is not YEAR):
            return 6
        if spelling is FISCAL_YEAR:
            return min(found, 6.5)  # Anything finer comes first.
        if spelling in NEW_SINCE_0_1:  # Dates say more, and 10P1 may be a product's code.
            return min(found, 7.75 if one.is_headed(headings.PERIOD | FISCAL) else 5)
        return found

    chosen = max(candidates, key=likelihood)
    return chosen if likelihood(chosen) else _years_beside_months(grid, candidates)


def _years_beside_months(grid: Grid, candidates: list[Candidate]) -> Candidate | None:
    """A year or two need no heading where months come next, down a column or as headings."""
    for one in candidates[:-1]:
        cells = grid.cells[:HEAD, one.index : one.index + 2]
        dated = [at for at, cell in enumerate(cells[:, 0]) if YEAR.parse(cell.strip()) is not None]
        is_month = [cell.strip().lower() in MONTH_NUMBERS for cell in cells[:, 1]]
        is_down = len(dated) > 1 and all(is_month[row] for row in dated)
        if is_down or (dated and dated[0] and is_month[dated[0] - 1] and one.mostly(len(dated))):
            return one
    return None


def _is_of_years(column: Candidate) -> bool:
    is_headed = column.is_headed(headings.YEAR) or any(
        headings.is_one_of(label, FISCAL) for label in column.labels
    )
    return is_headed and column.holds_years and not column.is_headed(headings.QUANTITY)


def _without(columns: list[Candidate], one: Candidate) -> list[Candidate]:
    return [column for column in columns if column.index != one.index]


def _named(grid: Grid, name: str) -> int:
    rows = [grid.row(row) for row in range(min(HEAD, len(grid.cells)))]
    holding = [row for row in rows if name.strip().casefold() in map(str.casefold, row)]
    fullest = max(rows, key=lambda row: sum(map(bool, row)))
    is_position = name.removeprefix("#").isdecimal()
    return find_column(holding[0] if holding and not is_position else fullest, name)


def _likelihood(column: Candidate, *, is_last: bool) -> int:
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
    strides = np.diff(moments)
    if is_last or len(moments) < 3 or column.is_headed(headings.IDENTIFIER | headings.QUANTITY):
        return 0
    if spelling.kind is Kind.COUNTER:
        return int(moments[0] in (0, 1) and (strides <= strides.min() + 1).all())
    return 4 if np.median(strides) <= 1.1 * strides.min() and spelling is not EXCEL_SERIAL else 0
