"""The seasons that groups of series share. Learning is a sum, in any order and any chunks."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from forecasting.arrays import Floats
from forecasting.borrowing.profiles import Shape, shape_of
from forecasting.context import Loan
from forecasting.effects.known import NOTHING_KNOWN, Known

Group = tuple[str, str]  # An attribute's name and value.
EVERYTHING: Group = ("", "")
KEY = ""  # The name under which the first word of a key makes a group.
FEWEST_YOUNG_LENDERS = 3
AGREEMENT = 0.35  # The share of the lenders' seasonal movement that they must have in common.
LEAST_SELLING = 0.15  # Items sold in season lend too. Sparse ones do not agree, and lend nothing.
LEAST_TRUST = 0.6
PRIOR_LENDERS, PRIOR_SCATTER = 1.0, 0.3


def groups_of(key: str, attributes: Mapping[str, str]) -> list[Group]:
    word = re.match(r"[^\W_]+(?=[\W_])|[^\W\d_]+(?=\d)", key)
    by_key = [(KEY, word[0])] if word and word[0] not in attributes.values() else []
    return [*((name, value) for name, value in attributes.items() if value), *by_key, EVERYTHING]


@dataclass(frozen=True)
class Member:
    groups: Sequence[Group]
    start: int
    values: Floats
    known: Known = NOTHING_KNOWN

    @property
    def end(self) -> int:
        return self.start + len(self.values) - 1


@dataclass(frozen=True)
class SharedSeason:
    lenders: int
    profile: Floats
    doubt: float  # How far another member's season is expected to lie from it, squared.


@dataclass
class _Tally:
    sums: Floats  # Rows: the profiles, the changes between cycles, and how many series had one.
    squares: float = 0.0
    cycles: float = 0.0
    count: int = 0
    mature: int = 0

    def add(self, shape: Shape) -> None:
        self.sums += (shape.profile, np.nan_to_num(shape.changes), ~np.isnan(shape.changes))
        self.squares += float((shape.profile**2).mean())
        self.cycles += shape.cycles
        self.count += 1
        self.mature += shape.cycles >= 2

    def season(self) -> SharedSeason | None:
        """The lenders must agree with each other, and with themselves from cycle to cycle.

        A promotion that all of them shared once is no season.
        """
        if self.mature < self.count < FEWEST_YOUNG_LENDERS:  # It would be lending to itself.
            return None
        mean, repeats = self.sums[0] / self.count, self.sums[2]
        changes = self.sums[1] / np.where(repeats >= 0.5 * max(repeats.max(), 1), repeats, np.nan)
        trust = Shape(mean, changes, self.cycles / self.count).trust
        size = float((mean**2).mean())
        apart = max(self.squares - self.count * size, 0.0)
        scatter = apart / max(self.count - 1, 1)
        common = size - scatter / self.count
        if trust < LEAST_TRUST or common <= max(AGREEMENT * (common + scatter), 1e-6):
            return None
        expected = (apart + PRIOR_LENDERS * PRIOR_SCATTER * size) / (self.count - 1 + PRIOR_LENDERS)
        return SharedSeason(
            self.count, mean * min(common / size, trust), expected * (1 + 1 / self.count)
        )


def learn_seasons(
    members: Iterable[Member], length: float, until: int
) -> dict[Group, SharedSeason]:
    """From the values up to period `until`. Groups whose members disagree are left out."""
    tallies: dict[Group, _Tally] = {}
    for member in members:
        values = member.values[: max(until + 1 - member.start, 0)]
        if member.start + len(values) < until - length:  # Its season is out of date.
            continue
        shape = shape_of(values, member.start, length, LEAST_SELLING)
        if shape is None or not np.isfinite(shape.profile).all():
            continue
        for group in member.groups:
            tallies.setdefault(group, _Tally(np.zeros((3, len(shape.profile))))).add(shape)
    return {group: season for group, tally in tallies.items() if (season := tally.season())}


def loans_from(seasons: Mapping[Group, SharedSeason], groups: Sequence[Group]) -> list[Loan]:
    return [
        Loan(_lenders(season.lenders, group), season.profile, season.doubt)
        for group in groups
        if (season := seasons.get(group))
    ]


def _lenders(count: int, group: Group) -> str:
    name, value = group
    which = f"whose {name} is “{value}”" if name else f"whose name begins with “{value}”"
    return f"{count:,} series {which if value else 'of the dataset'}"


class Pool:
    """Series in memory that lend to each other. Nothing is learned until one asks."""

    def __init__(self, members: Iterable[Member]) -> None:
        self._source = members
        self._learned: dict[tuple[float, int], dict[Group, SharedSeason]] = {}

    @cached_property
    def _members(self) -> list[Member]:
        return list(self._source)

    @cached_property
    def _last_period(self) -> int:
        return max(member.end for member in self._members)

    def lend(self, borrower: Member, length: float, until: int) -> list[Loan]:
        until = self._origin_for(borrower, length, until)
        if (length, until) not in self._learned:
            self._learned[length, until] = learn_seasons(self._lenders(until), length, until)
        return loans_from(self._learned[length, until], borrower.groups)

    def _lenders(self, until: int) -> Iterable[Member]:
        return self._members

    def _origin_for(self, borrower: Member, length: float, until: int) -> int:
        """At the borrower's end all is known. At an earlier origin, only what came before it."""
        if until >= borrower.end:
            return self._last_period
        if borrower.end < self._last_period:  # Stale series share a few origins, or it takes long.
            return until - until % max(int(length) // 4, 1)
        return until
