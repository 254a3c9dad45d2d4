"""Events as people list them: with dates, and with the attributes that narrow each."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from forecasting.effects.known import Event, kind_of

if TYPE_CHECKING:
    import pandas as pd

Events: TypeAlias = "Iterable[Mapping[str, Any]] | pd.DataFrame"
Listed = tuple[Event, Mapping[str, str]]  # With the attributes that a series must have.
_OWN = ("name", "start", "end", "kind", "effect")


class EventList:
    """Finds a series' events. Names and values of attributes match in any case."""

    def __init__(self, listed: Iterable[Listed]) -> None:
        self._events: dict[tuple[str, ...], dict[tuple[str, ...], list[Event]]] = {}
        for event, narrowing in listed:
            plain = dict(sorted(_plain(narrowing).items()))
            by_values = self._events.setdefault(tuple(plain), defaultdict(list))
            by_values[tuple(plain.values())].append(event)

    def of(self, attributes: Mapping[str, str]) -> list[Event]:
        own = _plain(attributes) if self._events else {}
        found = (
            by_values.get(tuple(own.get(name, "") for name in names), ())
            for names, by_values in self._events.items()
        )
        return list(dict.fromkeys(event for events in found for event in events))

    def check(self, series: Iterable[Mapping[str, str]]) -> list[str]:
        """The names of events that touch no series. Raises ValueError for an unknown attribute."""
        names: set[str] = set()
        touching: set[Event] = set()
        for attributes in series:
            names |= _plain(attributes).keys()
            touching.update(self.of(attributes))
        if unknown := sorted({name for key in self._events for name in key} - names):
            choice = f"They have {', '.join(sorted(names))}." if names else "Leave it out."
            raise ValueError(f"The events name “{unknown[0]}”, which no series has. {choice}")
        lists = (events for by_values in self._events.values() for events in by_values.values())
        idle = (event.name for events in lists for event in events if event not in touching)
        return list(dict.fromkeys(idle))


def events_from(rows: Events, *, is_dated: bool) -> Iterator[Listed]:
    """Each has a name and a start, and may have an end, a kind, an effect and attributes."""
    records: Any = rows.to_dict("records") if hasattr(rows, "to_dict") else rows
    for record in records:
        row = {str(name): value for name, value in record.items() if not _is_blank(value)}
        if absent := [name for name in ("name", "start") if name not in row]:
            raise ValueError(f"An event has no {absent[0]}.")
        name = str(row["name"])
        first, last = (_day(row.get(end, row["start"]), name, is_dated) for end in ("start", "end"))
        try:
            stated = float(row["effect"]) if "effect" in row else None
        except ValueError:
            raise ValueError(f"The effect of “{name}” must be a share, such as 0.3.") from None
        narrowing = {key: _text(value) for key, value in row.items() if key not in _OWN}
        kind = str(row.get("kind", kind_of(name)))
        yield Event(name, kind, first[0], last[1], stated), narrowing


def _day(value: object, name: str, is_dated: bool) -> tuple[int, int]:
    """The first and the last day of a date, or of a month such as 2024-03."""
    if not is_dated and isinstance(value, int | float | np.integer):
        return int(value), int(value)
    if not is_dated or not isinstance(value, str | date | np.datetime64):
        wanted = "dates, as the series do" if is_dated else "whole numbers: the series has no dates"
        raise ValueError(f"The start and end of “{name}” must be {wanted}.")
    try:
        moment = np.datetime64(str(value)[:10])
    except ValueError:
        raise ValueError(f"“{value}” of “{name}” is not a date such as 2024-03-31.") from None
    first, stop = np.array([moment, moment + 1]).astype("M8[D]").astype(np.int64).tolist()
    return first, stop - 1


def _is_blank(value: Any) -> bool:
    return str(value) in ("", "None", "nan", "NaT", "<NA>")


def _text(value: object) -> str:
    """pandas turns whole numbers into floats in a column that has blanks."""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _plain(attributes: Mapping[str, str]) -> dict[str, str]:
    return {name.casefold(): value.strip().casefold() for name, value in attributes.items()}
