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
    return _repeated(groups(columns, np.zeros_like(periods)), periods)


def _repeated(series: Ints, periods: Ints) -> int:
    pairs = series * (periods.max() + 1) + periods
    if pairs.max() > 20 * len(pairs):
        return len(pairs) - len(pd.unique(pairs))
    seen = np.zeros(pairs.max() + 1, dtype=bool)  # Many times faster than hashing.
    seen[pairs] = True
    return len(pairs) - int(np.count_nonzero(seen))


def fewest_needed(candidates: Sequence[Column], periods: Ints) -> list[Column]:
    """Drop every column that tells no more rows apart, the least like a name first."""
    if len(candidates) < 2:
        return list(candidates)
    order, kept = sorted(candidates, key=_likeness_to_a_name), set[int]()
    later = [np.zeros_like(periods)]  # The groups by the last none, one, two … of them.
    for column in reversed(order):
        later.append(groups([column], later[-1]))
    least, so_far = _repeated(later.pop(), periods), periods
    for column in order:
        if _repeated(later.pop(), so_far) != least or not (kept or later):
            kept.add(id(column))
            so_far = groups([column], so_far) if later else so_far
    return [column for column in candidates if id(column) in kept]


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
