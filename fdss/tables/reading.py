"""What comes of reading a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from fdss.tables.precedent import Precedent
from fdss.tables.timeline import Timeline
from forecasting.arrays import Floats


@dataclass(frozen=True)
class SeriesData:
    """One series as a file gives it, before anything is stored."""

    key: str
    attributes: dict[str, str]
    start: int
    values: Floats  # From the first observation to the last; NaN is missing.
    # By name, each from `start`. What runs on past `end` is the plan.
    drivers: dict[str, Floats] = field(default_factory=dict)

    @property
    def end(self) -> int:
        return self.start + len(self.values) - 1


@dataclass(frozen=True)
class Note:
    text: str
    warning: bool = False


class Notes(list[Note]):
    """Every assumption made and every row left out. Nothing is guessed or dropped in silence."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[Note] = set()
        self.settled: dict[str, Any] = {}
        self.measures: list[str] = []  # Those that the history is chosen from.
        self.tidied = False  # Whether the series may differ from those that the file writes.

    def settle(self, **parts: Any) -> None:
        """Parts of the `Precedent` for later files."""
        self.settled |= parts

    def say(self, text: str) -> None:
        self._once(Note(text))

    def warn(self, text: str) -> None:
        self._once(Note(text, warning=True))

    def tidy(self, text: str, *, warning: bool = False) -> None:
        self.tidied = True
        self._once(Note(text, warning))

    def adopt(self, others: Sequence[Note]) -> None:
        for note in others:
            self._once(note)

    def _once(self, note: Note) -> None:
        if note not in self._said:
            self._said.add(note)
            self.append(note)


class ColumnRole(StrEnum):
    SERIES = "series"
    ATTRIBUTE = "attribute"
    PERIOD = "period"
    VALUE = "value"
    DRIVER = "driver"
    IGNORED = "ignored"


@dataclass(frozen=True)
class PreviewRow:
    number: str
    cells: list[str]
    use: str  # "header", "data" or "left out"; empty before the table is found.


@dataclass
class Preview:
    """Filled in stage by stage, so that after an error it shows how far reading got."""

    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    rows: list[PreviewRow] = field(default_factory=list)
    label_columns: list[str] = field(default_factory=list)  # By names that the options accept.
    roles: list[ColumnRole] = field(default_factory=list)
    periods_across: bool = False
    measures: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Part:
    """A stored period of which a later file's lines cover only some dates."""

    period: int
    overlaps: bool  # Some of those dates are stored already.
    unseen: dict[str, float]  # By key: the sum of the lines on the other dates.


@dataclass(frozen=True)
class Reading:
    timeline: Timeline
    season_length: int | None
    series: list[SeriesData]
    notes: Notes
    preview: Preview
    gaps_are_zero: bool
    precedent: Precedent  # For the next file.
    parts: Sequence[Part] = ()
    drivers: Sequence[str] = ()
    possible_drivers: Sequence[str] = ()  # The columns that could be, with those that are.
    planned_drivers: Sequence[str] = ()  # Those of them that run on after the last value.
    plans_alone: Sequence[SeriesData] = ()  # Series with drivers, and no value in this file.


def some_of(items: Sequence[object], count: int | None = None) -> str:
    """`a, b and c`, or `a, b, c, d, e and 7 more` of `count`."""
    names = [str(item) for item in items[:5]]
    rest = (len(items) if count is None else count) - len(names)
    if rest:
        names.append(f"{rest:,} more")
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def quoted(text: str) -> str:
    """A cell in a message: on one line, and cut short."""
    shown = "".join(char if char.isprintable() else " " for char in text[:60])
    return f"“{shown}{'…' if len(text) > 60 else ''}”"
