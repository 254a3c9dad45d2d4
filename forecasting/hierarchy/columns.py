"""Which attribute columns group the series, and which of them lie within each other."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, product

import numpy as np

from forecasting.arrays import Ints

MOST_LEVELS, MOST_TOTALS = 12, 5_000  # Of a proposal.
LEAST_GROUP = 1.5  # Series to a value, on average. With fewer, the column names them.
LONGEST_VALUE = 60  # Characters, on average. Longer ones describe.
MOST_BLANK = 0.5
_NUMBER = re.compile(r"[-+]?\W?\s?\d[\d\s.,']*\W?")
_MEASURE = re.compile(r"price|cost|margin|weight|volume|amount|qty|quantity|lead.?time|stock", re.I)
_REMARK = re.compile(r"(?<![a-z])(description|comments?|notes?|remarks?)(?![a-z])", re.I)


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    values: list[str]  # Each once: numbers by size, then words, then the blank.
    codes: Ints  # Each series' position in them.

    @classmethod
    def of(cls, name: str, attributes: Sequence[Mapping[str, str]]) -> "Column":
        cells = [own.get(name, "") for own in attributes]
        values = sorted(set(cells), key=_order)
        places = {value: place for place, value in enumerate(values)}
        return cls(name, values, np.array([places[cell] for cell in cells], dtype=np.int64))

    @property
    def is_numeric(self) -> bool:
        return all(_NUMBER.fullmatch(value) for value in self.values if value)

    @property
    def is_grouping(self) -> bool:
        """Whether a person would add series up by it. Whole numbers may be codes, as of stores."""
        if not 1 < len(self.values) <= len(self.codes) / LEAST_GROUP or _REMARK.search(self.name):
            return False
        lengths = np.array([len(value) for value in self.values])
        if lengths.mean() > LONGEST_VALUE or (lengths[self.codes] == 0).mean() > MOST_BLANK:
            return False
        if not self.is_numeric:
            return True
        return "".join(self.values).isdecimal() and not _MEASURE.search(self.name)

    def determines(self, other: "Column") -> bool:
        return _count([self, other]) == len(self.values)


def _order(value: str) -> tuple[bool, bool, int, str, str]:
    is_number = value.isdecimal()
    return not value, not is_number, len(value) * is_number, value.casefold(), value


def combined(columns: Sequence[Column]) -> Ints:
    """A code from 0 for each combination of values that occurs, in the order of the values."""
    codes = columns[0].codes
    for column in columns[1:]:
        codes = np.unique(codes * len(column.values) + column.codes, return_inverse=True)[1]
    return codes


def _count(columns: Sequence[Column]) -> int:
    return int(combined(columns).max()) + 1 if columns else 1


def nests_of(attributes: Sequence[Mapping[str, str]]) -> tuple[tuple[str, ...], ...]:
    """The coarsest columns are taken first, for as long as the levels and totals stay few."""
    # A name with either mark could not be written in a hierarchy.
    names = [name for name in dict.fromkeys(chain(*attributes)) if not {"/", ","} & set(name)]
    columns = [one for name in names if (one := Column.of(name, attributes)).is_grouping]
    nests: list[list[Column]] = []
    for column in sorted(columns, key=lambda one: (len(one.values), one.is_numeric)):
        if any(taken.determines(column) for taken in chain(*nests)):  # A code beside its name.
            continue
        outer = [nest for nest in nests if column.determines(nest[-1])]
        home = max(outer, key=lambda nest: len(nest[-1].values), default=[])
        grown = [*(nest for nest in nests if nest is not home), [*home, column]]
        if _is_modest(grown, len(attributes)):
            nests = grown
    nests.sort(key=lambda nest: min(names.index(column.name) for column in nest))
    return tuple(tuple(column.name for column in nest) for nest in nests)


def _is_modest(nests: list[list[Column]], series: int) -> bool:
    beginnings = [[nest[:depth] for depth in range(len(nest) + 1)] for nest in nests]
    levels = [list(chain(*parts)) for parts in product(*beginnings)]
    if len(levels) > MOST_LEVELS:
        return False
    totals = sum(count for level in levels if (count := _count(level)) < series)
    return totals <= min(MOST_TOTALS, 3 * series)
