"""Which columns name a series."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fdss.tables.columns import headings
from fdss.tables.finding.table import Column
from forecasting.arrays import Ints

KEY_JOINT = " @ "


def groups(columns: Sequence[Column], start: Ints) -> Ints:
    """A number for each distinct combination of `start` and the columns, in order of appearance."""
    codes = start
    for column in columns:
        own, texts = column.coded
        codes = pd.factorize(codes * len(texts) + own)[0] if codes.any() else own
    return codes


def repeats(columns: Sequence[Column], periods: Ints) -> int:
    """How many rows have the same key and period as an earlier row."""
    series = groups(columns, np.zeros_like(periods))
    pairs = series * (periods.max() + 1) + periods
    if pairs.max() > 20 * len(pairs):
        return len(pairs) - len(pd.unique(pairs))
    seen = np.zeros(pairs.max() + 1, dtype=bool)  # Many times faster than hashing.
    seen[pairs] = True
    return len(pairs) - int(np.count_nonzero(seen))


def fewest_needed(candidates: Sequence[Column], periods: Ints) -> list[Column]:
    """Drop every column that tells no more rows apart, the least like a name first."""
    needed = list(candidates)
    if len(needed) > 1:
        least = repeats(needed, periods)
        for column in sorted(candidates, key=_likeness_to_a_name):
            rest = [other for other in needed if other is not column]
            if rest and repeats(rest, periods) == least:
                needed = rest
    return needed


def _likeness_to_a_name(column: Column) -> tuple[bool, bool, bool, int]:
    return (
        headings.is_one_of(column.heading, headings.SERIES),
        not column.is_numeric,
        headings.hints(column.heading, headings.SERIES),
        -column.index,
    )


def is_constant_within(column: Column, series: Ints) -> bool:
    return int(groups([column], series).max()) == int(series.max())


def comes_in_blocks(column: Column) -> bool:
    codes, texts = column.coded
    return np.count_nonzero(np.diff(codes)) == len(texts) - 1 and len(codes) >= 3 * len(texts)
