"""What a chart shows. How each role looks is in `static/js/charts.js`, the same on every page."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from fdss.tables.timeline import Timeline
from forecasting.arrays import Floats


class Role(StrEnum):
    HISTORY = "history"
    SYSTEM = "system"
    FINAL = "final"
    LAST_PLAN = "last-plan"
    REQUESTED = "requested"
    ACTUAL = "actual"
    CLEANED = "cleaned"
    REFERENCE = "reference"  # A trend, a diagonal, the naive forecast.
    COMPONENT = "component"  # One line among several, each in the next colour.
    FAINT = "faint"  # Background detail, kept out of the legend.
    BAND_80 = "band-80"
    BAND_95 = "band-95"
    MARK = "mark"
    BAR = "bar"


@dataclass(frozen=True)
class Trace:
    role: Role
    name: str
    x: Sequence[str | float]
    y: Iterable[float]
    low: Iterable[float] = ()  # A band runs from `low` up to `y`.
    hidden: bool = False  # In the legend, and drawn when clicked.
    notes: Sequence[str] = ()  # Shown for each point in place of its value.

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "x": list(self.x), "y": _nullable(self.y), "low": _nullable(self.low)}


@dataclass(frozen=True)
class Span:
    """A shaded stretch of the horizontal axis, or a line where it has no width."""

    name: str
    start: str | float
    end: str | float


@dataclass(frozen=True)
class Chart:
    traces: Sequence[Trace]
    spans: Sequence[Span] = ()
    layout: dict[str, Any] = field(default_factory=dict)  # Plotly's, laid over the defaults.

    def to_json(self) -> dict[str, Any]:
        return {
            "traces": [trace.to_json() for trace in self.traces],
            "spans": [vars(span) for span in self.spans],
            "layout": self.layout,
        }


@dataclass(frozen=True)
class TimeAxis:
    """Puts a dataset's periods on a chart, whether they are dates or counters."""

    timeline: Timeline

    def at(self, period: int) -> str | float:
        return self.timeline.iso(period) if self.timeline.dated else period

    def along(self, start: int, count: int) -> Sequence[str | float]:
        if self.timeline.dated:
            return self.timeline.isos(start, count)
        return range(start, start + count)

    def trace(
        self, role: Role, name: str, start: int, values: Floats, *, hidden: bool = False
    ) -> Trace:
        return Trace(role, name, self.along(start, len(values)), values, hidden=hidden)

    def band(self, role: Role, name: str, start: int, low: Floats, high: Floats) -> Trace:
        return Trace(role, name, self.along(start, len(low)), high, low)

    def layout(self, first: int, last: int) -> dict[str, Any]:
        """Open on these periods. The rest is a double click away."""
        axis: dict[str, Any] = {"range": [self.at(first), self.at(last)]}
        if self.timeline.dated:
            axis |= {"type": "date", "hoverformat": hover_format(self.timeline)}
        else:
            ticks = range(first, last + 1, max(1, (last - first) // 8))
            axis |= {"tickvals": list(ticks), "ticktext": list(map(self.timeline.name, ticks))}
        return {"xaxis": axis}


HOVER_FORMATS = {
    "yearly": "%Y",
    "half-yearly": "From %b %Y",
    "quarterly": "%Y Q%q",
    "monthly": "%b %Y",
    "weekly": "%e %b %Y",
    "daily": "%a %e %b %Y",
    "hourly": "%a %e %b %Y, %H:%M",
}


def hover_format(timeline: Timeline) -> str:
    """Where a date cannot be written as its period's name, it is given as the period's start."""
    if timeline.weeks:
        return "From %e %b %Y"
    is_fiscal = timeline.year_start > 1 and timeline.frequency.year < 12
    return "From %b %Y" if is_fiscal else HOVER_FORMATS[timeline.frequency]


def _nullable(values: Iterable[float]) -> list[float | None]:
    return [float(value) if math.isfinite(value) else None for value in values]
