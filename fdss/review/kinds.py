"""The kinds of exception: which series of a cycle each one flags, in what order, and why."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from django.db.models import Q, QuerySet
from django.db.models.functions import Abs

from fdss.display.numbers import format_compact, format_percent
from fdss.forecasts.watching import watch_in
from fdss.review.finding import Finding
from fdss.review.hindsight import BIASED_RUN, LARGE_REVISION
from fdss.review.models import Threshold
from fdss.review.outlook import Outlook, Subject
from fdss.series.cycles import up_to
from fdss.series.models import Cycle
from fdss.workbench.adjusting.breakdown import parts_in_force
from fdss.workbench.task import Task
from forecasting.knowledge import Direction
from forecasting.large_changes import DEFAULT_THRESHOLD, Watch

LARGE_ADJUSTMENT = 0.2


@dataclass(frozen=True)
class LargeChange:
    name: str
    title: str
    direction: Direction
    lead: int
    returns: bool = False  # Only the returns to normal.
    by_units: bool = False  # Ranked by the units at stake, not by how unusual the change is.

    @property
    def heading(self) -> str:
        return f"{self.title}: returns to normal" if self.returns else self.title

    @property
    def column(self) -> str:
        return f"{self.direction}_{self.lead}"

    @property
    def noun(self) -> str:
        return "rise" if self.direction is Direction.UP else "fall"

    @property
    def summary(self) -> str:
        ahead = "in the next period" if self.lead == 1 else "two periods ahead"
        if self.returns:
            return f"These series have just moved sharply, and could {self.noun} back {ahead}."
        return f"These series could {self.noun} {ahead} by more than is usual for them."

    def chosen_threshold(self, cycle: Cycle) -> float | None:
        latest = up_to(cycle, Threshold.objects.filter(kind=self.name)).last()
        return latest.value if latest and Watch.from_json(latest.watch) == watch_in(cycle) else None

    def threshold(self, cycle: Cycle) -> float:
        chosen = self.chosen_threshold(cycle)
        return DEFAULT_THRESHOLD if chosen is None else chosen

    def watched(self, cycle: Cycle) -> QuerySet[Any]:
        """The series that can get a warning at all."""
        return cycle.forecasts.filter(**{f"{self.column}__isnull": False})

    def beyond(self, cycle: Cycle, threshold: float) -> QuerySet[Any]:
        watch, is_fall = watch_in(cycle), self.direction is Direction.DOWN
        flagged = cycle.forecasts.filter(**{f"{self.column}__gte": threshold})
        is_return = Q(last_z__gte=watch.large) if is_fall else Q(last_z__lte=-watch.large)
        if self.returns:
            flagged = flagged.filter(is_return)
        elif watch.returns_apart:
            flagged = flagged.exclude(is_return)
        return flagged.order_by(f"-{self.column}{'_units' * self.by_units}", "-history_id")

    def ranked(self, cycle: Cycle) -> QuerySet[Any]:
        return self.beyond(cycle, self.threshold(cycle))

    def findings(self, cycle: Cycle, tasks: Sequence[Task]) -> list[Finding | None]:
        watch = watch_in(cycle)
        outlooks = (self.outlook(task, watch) for task in tasks)
        return [one.finding if one else None for one in outlooks]

    def outlook(self, task: Task, watch: Watch) -> Outlook | None:
        if not (stored := task.forecast.outlook.get(self.column)):
            return None
        severity = getattr(task.forecast, self.column)
        return Outlook(Subject.of(task), watch, self.direction, self.lead, severity, *stored)


@dataclass(frozen=True)
class InHindsight:
    name: str
    title: str
    summary: str

    def ranked(self, cycle: Cycle) -> QuerySet[Any]:
        return cycle.alerts.filter(kind=self.name).order_by("-severity", "-history_id")

    def findings(self, cycle: Cycle, tasks: Sequence[Task]) -> list[Finding | None]:
        ids = [task.history.pk for task in tasks]
        found = dict(self.ranked(cycle).filter(history__in=ids).values_list("history", "finding"))
        return [Finding(**found[one]) if one in found else None for one in ids]


class LargeAdjustment:
    name, title = "adjusted", "Large adjustments"
    summary = f"Adjustments in force of {format_percent(LARGE_ADJUSTMENT)} or more."

    def ranked(self, cycle: Cycle) -> QuerySet[Any]:
        sized = cycle.states.annotate(size=Abs("standing__share"))
        from_zero = Q(size=None, standing__last_period__gt=cycle.origin)
        return sized.filter(Q(size__gte=LARGE_ADJUSTMENT) | from_zero).order_by("-size", "-pk")

    def findings(self, cycle: Cycle, tasks: Sequence[Task]) -> list[Finding | None]:
        return [self._finding(task) for task in tasks]

    def _finding(self, task: Task) -> Finding | None:
        change = task.final - task.forecast.point
        if not change.any():
            return None
        at = int(np.flatnonzero(change)[0])
        reason = " ".join(
            f"{part.by} changed {part.periods} from {format_compact(part.system)} to "
            f"{format_compact(part.own)}. {part.reason}{': ' * bool(part.note)}{part.note}".rstrip(
                "."
            )
            + "."
            for part in parts_in_force(task)
        )
        halfway = float(task.final[at] - change[at] / 2)
        period, side = task.forecast.start + at, int(np.sign(change[at]))
        return Finding(float(change.sum()), reason, period, halfway, side)


Kind = LargeChange | InHindsight | LargeAdjustment

LARGE_CHANGES = {
    kind.name: kind
    for kind in (
        LargeChange("fall-1", "Falls, next period", Direction.DOWN, 1),
        LargeChange("fall-2", "Falls, two ahead", Direction.DOWN, 2),
        LargeChange("rise-1", "Rises, next period", Direction.UP, 1),
        LargeChange("rise-2", "Rises, two ahead", Direction.UP, 2),
    )
}
_OTHERS: tuple[Kind, ...] = (
    LargeAdjustment(),
    InHindsight(
        "revised",
        "Changed since last cycle",
        f"System forecasts {format_percent(LARGE_REVISION)} or more from the last published, "
        "unless the amount is too small to matter.",
    ),
    InHindsight("outside", "Outside the interval", "New actuals outside their 95% interval."),
    InHindsight(
        "biased",
        "Persistent bias",
        f"Published forecasts on the same side of the actual {BIASED_RUN} or more times running.",
    ),
)
KINDS: dict[str, Kind] = {**LARGE_CHANGES, **{kind.name: kind for kind in _OTHERS}}


def viewed(kind: Kind, *, returns: bool = False, by_units: bool = False) -> Kind:
    """Only falls and rises have returns to normal, and a second ranking."""
    if isinstance(kind, LargeChange):
        return replace(kind, returns=returns, by_units=by_units)
    return kind


def returns_of(kind: Kind, cycle: Cycle) -> LargeChange | None:
    """The list of a kind's returns to normal, where the dataset sets them apart."""
    if isinstance(kind, LargeChange) and watch_in(cycle).returns_apart:
        return replace(kind, returns=True)
    return None
