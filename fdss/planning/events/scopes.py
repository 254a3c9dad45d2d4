"""Which series an event touches, from names and values as people write them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from fdss.errors import InputError
from fdss.events.models import Event
from fdss.jobs.services import batches
from fdss.series.attributes import attributes_by_series, attributes_in
from fdss.series.models import Cycle
from fdss.series.naming import former_keys
from fdss.tables.columns.keys import KEY_JOINT
from fdss.tables.reading import quoted
from fdss.totals.naming import ATTRIBUTE
from forecasting.hierarchy.levels import BLANK

MOST_COMPARED = 500  # Series.


@dataclass(frozen=True)
class Scope:
    attributes: tuple[tuple[str, str], ...] = ()
    series: frozenset[int] | None = None  # If any are named, only those.

    @classmethod
    def of_each(cls, events: Sequence[Event]) -> list[Self]:
        named: dict[int, set[int]] = {one.pk: set() for one in events if one.names_series}
        for ids in batches(list(named), 4_000):
            links = Event.series.through.objects.filter(event__in=ids)
            for event, series in links.values_list("event", "series"):
                named[event].add(series)
        return [
            cls(
                tuple(sorted(map(tuple, one.attributes))),
                frozenset(named[one.pk]) if one.names_series else None,
            )
            for one in events
        ]

    @classmethod
    def of(cls, event: Event) -> Self:
        return cls.of_each([event])[0]


class UnknownError(InputError):
    """`what` is “column”, “value” or “series”."""

    def __init__(self, what: str, name: str, message: str) -> None:
        super().__init__(message)
        self.what, self.name = what, name


class Directory:
    """A cycle's series and attributes. Each part is read once, when it is first needed."""

    def __init__(self, cycle: Cycle) -> None:
        self.cycle = cycle
        self._having: dict[str, dict[str, set[int]]] = {}
        self._spellings: dict[str, dict[str, str]] = {}

    @cached_property
    def histories(self) -> dict[int, int]:
        """By series."""
        return dict(self.cycle.histories.values_list("series", "pk"))

    @cached_property
    def keys(self) -> dict[int, str]:
        return dict(self.cycle.dataset.series.values_list("pk", "key"))

    @cached_property
    def columns(self) -> list[str]:
        names = attributes_in(self.cycle).order_by("name").values_list("name", flat=True)
        return list(names.distinct())

    def series_in(self, scope: Scope) -> set[int]:
        groups = [self._by_value(name).get(value, set()) for name, value in scope.attributes]
        if scope.series is not None:
            groups.append(self.histories.keys() & scope.series)
        return set.intersection(*sorted(groups, key=len)) if groups else set(self.histories)

    def history_ids(self, scopes: Iterable[Scope]) -> list[int]:
        return sorted(
            {self.histories[one] for scope in set(scopes) for one in self.series_in(scope)}
        )

    def count(self, scope: Scope) -> int:
        return self.cycle.size if scope == Scope() else len(self.series_in(scope))

    def words(self, scope: Scope) -> str:
        parts = [f"{name}: {value}" for name, value in scope.attributes]
        if scope.series is not None:
            first = self.cycle.dataset.series.filter(pk__in=sorted(scope.series)[:2]).order_by("pk")
            more = f" and {len(scope.series) - 2:,} more" * (len(scope.series) > 2)
            parts.append(", ".join(one.key for one in first) + more or "Series that are gone")
        return ", ".join(parts) or "All series"

    def groups(self, scope: Scope) -> Sequence[tuple[str, str]]:
        """The attributes that its series share, toward whose effects its own lean."""
        if not scope.series or len(scope.series) > MOST_COMPARED:
            return scope.attributes
        each = attributes_by_series(self.cycle, list(scope.series)).values()
        return sorted(set.intersection(*(set(one.items()) for one in each)))

    def scope(self, attributes: Mapping[str, str], keys: Iterable[str] = ()) -> Scope:
        """Attributes that spell out one series' key name that series."""
        pairs = tuple(sorted(self._pair(name, value) for name, value in attributes.items()))
        scope = Scope(pairs, frozenset(map(self._series_named, keys)) or None)
        if not pairs:
            return scope
        if not (series := self.series_in(scope)):
            raise InputError(f"No series fits all of this: {self.words(scope)}.")
        parts = set(self.keys[min(series)].split(KEY_JOINT)) if len(series) == 1 else None
        if scope.series or (parts and parts <= {value for _, value in pairs}):
            return Scope(series=frozenset(series))
        return scope

    def column_named(self, text: str) -> str | None:
        """`by:kind` is for an attribute whose name an events file has another use for."""
        names = _spelled(self.columns)
        tries = (text, _folded(text), text.removeprefix(ATTRIBUTE))
        return next((names[one] for one in tries if one in names), None)

    def _pair(self, column: str, text: str) -> tuple[str, str]:
        if (name := self.column_named(column)) is None:
            raise UnknownError("column", column, f"The series have no column {quoted(column)}.")
        if name not in self._spellings:
            self._spellings[name] = _spelled(self._by_value(name))
        values = self._spellings[name]
        if (value := values.get(text) or values.get(_folded(text))) is None:
            message = f"No series has {quoted(text)} as its {name}."
            raise UnknownError("value", f"{name}: {text}", message)
        return name, value

    def _series_named(self, text: str) -> int:
        if series := self._by_key.get(text) or self._by_key.get(_folded(text)):
            return series
        message = f"There is no series {quoted(text)}. Write its name as the worklist does."
        raise UnknownError("series", text, message)

    @cached_property
    def _by_key(self) -> dict[str, int]:
        ids = {key: pk for pk, key in self.keys.items()}
        ids = {old: ids[new] for old, new in former_keys(self.cycle.dataset).items()} | ids
        return {text: ids[key] for text, key in _spelled(ids).items()}

    def _by_value(self, name: str) -> dict[str, set[int]]:
        if name not in self._having:
            own = dict(attributes_in(self.cycle).filter(name=name).values_list("series", "value"))
            having = self._having[name] = defaultdict[str, set[int]](set)
            for series in self.histories:
                having[own.get(series) or BLANK].add(series)
        return self._having[name]


def _spelled(names: Iterable[str]) -> dict[str, str]:
    """Each under its own spelling, and without case or spacing."""
    return {_folded(name): name for name in names} | {name: name for name in names}


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())
