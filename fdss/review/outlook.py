"""One warning of a large change: what it says, and what it adds to the series' chart."""

import math
from dataclasses import dataclass, replace
from typing import Self

from fdss.display.charts import Chart, Role, TimeAxis, Trace
from fdss.display.numbers import format_compact, format_number
from fdss.review.finding import Finding
from fdss.series.models import Cycle
from fdss.workbench.page.charts import actuals_since, task_chart
from fdss.workbench.task import Task
from forecasting.arrays import Floats
from forecasting.knowledge import Direction
from forecasting.large_changes import Definition, Rule, Watch, is_rebound

# In the order of `VIEWS`.
DECIDERS = ("the system forecast", "the quick forecast", "the slow forecast")
HOW_MANY = {Rule.ANY: "the most alarming", Rule.MOST: "the middle one", Rule.ALL: "the mildest"}
MOST_TIMES = 100  # Beyond it, a series has hardly ever moved and the figure says nothing.
SLIGHT_SEASON = 0.1  # Of the change. A smaller season is not spelled out.
PERIODS_SHOWN = 36


@dataclass(frozen=True)
class Subject:
    """The series or the total that a warning is about."""

    cycle: Cycle
    last: float
    last_z: float | None
    system: Floats
    is_pulled: bool  # Then the system forecast is not the own one, which the warning consulted.
    has_been_negative: bool = False

    @classmethod
    def of(cls, task: Task) -> Self:
        made, has_been_negative = task.forecast, bool((task.history.values < 0).any())
        return cls(
            task.cycle, made.last, made.last_z, made.point, made.is_pulled, has_been_negative
        )


@dataclass(frozen=True)
class Outlook:
    subject: Subject
    watch: Watch
    direction: Direction
    lead: int
    severity: float
    expected: float
    limit: float
    unchanged: float | None = None  # 0.1.0 stored neither this nor the view.
    view: int | None = None

    @property
    def finding(self) -> Finding:
        parts = self._change(), self._gap(), self._system(), self._return()
        reason = " ".join(filter(None, parts))
        return Finding(
            self.expected - self._start, reason, self._period, self.limit, self.direction.sign
        )

    @property
    def is_return(self) -> bool:
        return bool(is_rebound(self.subject.last_z or 0.0, self.direction, self.watch.large))

    @property
    def is_out_of_reach(self) -> bool:
        """Whether only a value below zero would be a large fall, in a series that has had none."""
        is_below = self.direction is Direction.DOWN and self.limit < 0
        return is_below and not self.subject.has_been_negative

    @property
    def explanation(self) -> str:
        which = "" if self.view is None else f"{self._deciders[self.view]}, at "
        return (
            f"A warning consults three forecasts: {self._deciders[0]}, a quick one that follows "
            "the recent trend, and a slow one that holds to the usual level. The deciding "
            f"forecast is {HOW_MANY[self.watch.rule]} of them. "
            f"Here it is {which}{format_compact(self.expected)}."
        )

    def chart(self, task: Task) -> Chart:
        axis = TimeAxis(task.cycle.dataset.timeline)
        points = {"Deciding forecast": self.expected}
        if not self.is_out_of_reach:
            points["Comes true from here"] = self.limit
        if self._has_season:
            points["Season alone"] = self._start
        marks = [Trace(Role.MARK, name, [axis.at(self._period)], [y]) for name, y in points.items()]
        first = max(task.history.start, task.history.end - PERIODS_SHOWN) - 1
        last = max(task.forecast.start + min(len(task.forecast.point), 12), self._period + 1)
        chart = task_chart(task, *actuals_since(task), *marks)
        return replace(chart, layout=chart.layout | axis.layout(first, last))

    @property
    def _deciders(self) -> tuple[str, ...]:
        return ("its own forecast", *DECIDERS[1:]) if self.subject.is_pulled else DECIDERS

    @property
    def _period(self) -> int:
        return self.subject.cycle.origin + self.lead

    @property
    def _start(self) -> float:
        return self.subject.last if self.unchanged is None else self.unchanged

    @property
    def _is_relative(self) -> bool:
        return self.watch.definition is Definition.RELATIVE

    @property
    def _has_season(self) -> bool:
        season = abs(self._start - self.subject.last)
        is_slight = season <= SLIGHT_SEASON * abs(self.expected - self._start)
        return self._is_relative and not is_slight and _differ(self._start, self.subject.last)

    @property
    def _aside(self) -> str:
        if self.unchanged is None:
            return ", season aside" * self.watch.net_of_season
        is_moved = self._is_relative and _differ(self.unchanged, self.subject.last)
        return ", season aside" * is_moved

    def _change(self) -> str:
        last, start, to = map(format_compact, (self.subject.last, self._start, self.expected))
        timeline = self.subject.cycle.dataset.timeline
        is_a_date = timeline.dated and timeline.frequency.unit in ("day", "hour")
        when = f"{'on' if is_a_date else 'in'} {timeline.name(self._period)}"
        if (self.view != 0 or self.subject.is_pulled) and self._system():
            decider = "the deciding forecast" if self.view is None else self._deciders[self.view]
            when += f" by {decider}"
        if self._has_season:
            return (
                f"It could be {to} {when}, where the season alone would take it from {last} "
                f"to {start}."
            )
        if not self._is_relative and self.unchanged is not None:
            return f"It could be {to} {when}, against a usual level of {start}."
        if last == to:
            return f"It could stay at {last} {when}."
        return f"It could go from {last} to {to} {when}."

    def _gap(self) -> str:
        if self.severity < 0.05:
            return f"That is no sign of a large {'rise' if self.direction.sign > 0 else 'fall'}."
        times = format_number(self.severity, 1)
        times = f"over {MOST_TIMES}" if self.severity > MOST_TIMES else times
        if not self._is_relative:
            return f"It would be {times} times as far from its mean as usual{self._aside}."
        is_only_slower = self.direction.sign * (self.expected - self._start) <= 0
        gap = "The gap to its long-term trend" if is_only_slower else "The gap"
        return f"{gap} is {times} times its usual change{self._aside * (not self._has_season)}."

    def _system(self) -> str:
        point = self.subject.system
        if len(point) < self.lead or not _differ(system := point[self.lead - 1], self.expected):
            return ""
        rounded = ", in whole units" * (self.view == 0 and not self.subject.is_pulled)
        return f"The system forecast is {format_compact(system)}{rounded}."

    def _return(self) -> str:
        if not self.is_return:
            return ""
        moved = "fell" if self.direction is Direction.UP else "rose"
        when = f"in the last {self.subject.cycle.dataset.frequency.unit}{self._aside}"
        return f"It {moved} sharply {when}, so this may be a return to normal."


def _differ(one: float, other: float) -> bool:
    """By enough to show."""
    return not math.isclose(one, other) and format_compact(one) != format_compact(other)
