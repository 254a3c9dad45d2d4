"""The levels at which series are added up, and the totals at each."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, product

import numpy as np

from forecasting.arrays import Ints
from forecasting.hierarchy.columns import Column, combined, nests_of

Level = tuple[str, ...]  # Column names. The top has none.

TOP, BLANK, JOINT = "Total", "(blank)", " @ "
BOTTOM = "series"  # The name of the series' own level.
MOST_LEVELS = 64


def level_name(level: Level) -> str:
    return "/".join(level) or TOP


@dataclass(frozen=True)
class Hierarchy:
    dimensions: tuple[tuple[str, ...], ...]  # Each is a nest of columns, outermost first.

    @classmethod
    def parse(cls, text: str) -> "Hierarchy":
        """`/` nests and `,` crosses. An empty text is the top alone."""
        nests = text.split(",") if text.strip() else []
        parsed = cls(tuple(tuple(name.strip() for name in nest.split("/")) for nest in nests))
        if "" in parsed.columns:
            raise ValueError(
                f"A column's name is missing in “{text}”. Write it like state/region,purpose."
            )
        if twice := [name for name in parsed.columns if parsed.columns.count(name) > 1]:
            raise ValueError(f"The hierarchy names “{twice[0]}” twice. Name each column once.")
        if np.prod([len(nest) + 1.0 for nest in parsed.dimensions]) > MOST_LEVELS:
            raise ValueError(
                f"The hierarchy has more than {MOST_LEVELS} levels. Cross fewer columns."
            )
        return parsed

    def __str__(self) -> str:
        return ",".join("/".join(nest) for nest in self.dimensions)

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(chain(*self.dimensions))

    @property
    def levels(self) -> list[Level]:
        """Every cross of the nests' beginnings, from the top to the finest."""
        depths = product(*(range(len(nest) + 1) for nest in self.dimensions))
        return [
            tuple(chain(*(nest[:depth] for nest, depth in zip(self.dimensions, one, strict=True))))
            for one in sorted(depths, key=lambda one: (sum(one), [-depth for depth in one]))
        ]

    def among(self, columns: Iterable[str]) -> "Hierarchy":
        """With the names spelled as in `columns`, which must have them in some letter case.

        The top's name alone, if no column has it, asks for the top alone.
        """
        known = list(dict.fromkeys(columns))
        spellings = {name.casefold(): name for name in known} | {name: name for name in known}
        if str(self).casefold() == TOP.casefold() and TOP.casefold() not in spellings:
            return Hierarchy(())

        def spelled(name: str) -> str:
            if found := spellings.get(name) or spellings.get(name.casefold()):
                return found
            choice = f"Choose from {', '.join(known)}." if known else f"Give {TOP} for one sum."
            raise ValueError(f"There is no key or attribute column “{name}”. {choice}")

        found = Hierarchy(tuple(tuple(map(spelled, nest)) for nest in self.dimensions))
        if twice := [name for name in found.columns if found.columns.count(name) > 1]:
            raise ValueError(f"The hierarchy names “{twice[0]}” twice. Name each column once.")
        return found


@dataclass(frozen=True, eq=False)
class Total:
    level: Level
    values: tuple[str, ...]  # One for each column of the level.
    members: Ints  # The positions of its series, in order.

    @property
    def name(self) -> str:
        return JOINT.join(value or BLANK for value in self.values) or TOP

    @property
    def attributes(self) -> dict[str, str]:
        """What its series have in common. A young total borrows its season through them."""
        return dict(zip(self.level, self.values, strict=True))


def totals_of(hierarchy: Hierarchy, attributes: Sequence[Mapping[str, str]]) -> list[Total]:
    """The top first, then level by level in the order of their values.

    A level that only repeats the series is left out.
    """
    count = len(attributes)
    columns = {name: Column.of(name, attributes) for name in hierarchy.columns}
    totals = [Total((), (), np.arange(count))]
    for level in hierarchy.levels[1:]:
        own = [columns[name] for name in level]
        codes = combined(own)
        sizes = np.bincount(codes)
        if len(sizes) < count:
            for members in np.split(np.argsort(codes, kind="stable"), sizes.cumsum()[:-1]):
                values = tuple(column.values[column.codes[members[0]]] for column in own)
                totals.append(Total(level, values, members))
    return totals


def distinct_names(totals: Sequence[Total], keys: Iterable[str]) -> list[str]:
    """The totals' names. One that a series or another total also has is followed by its level."""
    taken, uses = set(keys), defaultdict[str, int](int)
    for total in totals:
        uses[total.name] += 1
    names = []
    for total in totals:
        name = total.name
        if total.level and (uses[name] > 1 or name in taken):
            name += f" ({level_name(total.level)})"
        while name in taken:
            name += " (all)"
        taken.add(name)
        names.append(name)
    return names


def propose(attributes: Sequence[Mapping[str, str]]) -> Hierarchy:
    """Columns are nested where one determines the other, and crossed otherwise."""
    return Hierarchy(nests_of(attributes))
