"""A year's total or average, written as its thirteenth month or its fifth quarter."""

import re

import numpy as np

from fdss.tables.cells.grid import Grid, spread
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.numbers import is_number
from fdss.tables.parsing.spellings import MONTH_NUMBER, WEEK_NUMBER, Spelling
from forecasting.arrays import Bools, Ints
from forecasting.frequency import Frequency

_NAMED = re.compile(r"\d{4}[- ]?(?:m13|q05)", re.IGNORECASE)
_TIMES_A_MONTH = 5  # A thirteenth week or period is not so much larger than the rest.


def named_year_totals(texts: list[str], fits: Bools) -> list[int]:
    """Such as `2024 M13`, among the texts that are no periods."""
    return [code for code in np.flatnonzero(~fits).tolist() if _NAMED.fullmatch(texts[code])]


def numbered_year_totals(
    grid: Grid, codes: Ints, texts: list[str], spelling: Spelling, options: ReadOptions
) -> list[int]:
    """Such as `202413` after `202412`, where its values show that it is no week."""
    frequency = options.continues.frequency if options.continues else options.frequency
    if spelling not in (WEEK_NUMBER, MONTH_NUMBER) or frequency == Frequency.WEEKLY:
        return []
    numbers = np.array([int(t[4:]) if len(t) == 6 and t.isdecimal() else 0 for t in texts])
    if numbers.max() != 13:
        return []
    totals = np.flatnonzero(numbers[codes] == 13)
    totals = totals[numbers[codes[totals - 1]] == 12]
    larger = [_is_far_larger(grid, row) for row in totals[spread(len(totals))].tolist()]
    return np.flatnonzero(numbers == 13).tolist() if 2 * sum(larger) > len(larger) else []


def _is_far_larger(grid: Grid, row: int) -> bool:
    def size(text: str) -> float:
        try:
            return abs(float(text.replace(",", ""))) if is_number(text) else 0
        except ValueError:
            return 0

    pairs = zip(grid.row(row), grid.row(row - 1), strict=True)
    return any(size(own) > _TIMES_A_MONTH * size(above) > 0 for own, above in pairs)
