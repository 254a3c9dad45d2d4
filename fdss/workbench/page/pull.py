"""How far a series' totals pulled its forecast, and why."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fdss.display.numbers import format_ratio
from fdss.totals.models import Entry
from fdss.workbench.task import Task, share_of
from forecasting.arrays import Floats
from forecasting.hierarchy.levels import level_name
from forecasting.hierarchy.reconciliation import pulled_again
from forecasting.result import Forecast

SLIGHT = 0.0005  # A smaller share would be shown as 0.0%.


@dataclass(frozen=True)
class Gap:
    """Between a total's own forecast and the sum of its series' own, over the horizon."""

    name: str
    level: str
    query: str
    own: float
    bottom_up: float

    @property
    def share(self) -> float | None:
        return (self.own - self.bottom_up) / abs(self.bottom_up) if self.bottom_up else None

    @property
    def words(self) -> str:
        if self.share is not None and abs(self.share) < SLIGHT:
            return "Level with it"
        side = "above" if self.own > self.bottom_up else "below"
        return f"{format_ratio(abs(self.share), 1)} {side}" if self.share else side.capitalize()


@dataclass(frozen=True)
class Pull:
    own: float
    amount: float
    share: float | None
    gaps: list[Gap]  # The top first.

    @classmethod
    def of(cls, task: Task) -> Self | None:
        made = task.forecast
        if not made.is_pulled:
            return None
        share = share_of(made.own_point + made.pull, made.own_point)
        return cls(float(made.own_point.sum()), float(made.pull.sum()), share, _gaps(task))

    @property
    def words(self) -> str:
        if abs(self.share or 0) < SLIGHT:
            return "Its totals move it by next to nothing in all"
        way = "up" if self.amount > 0 else "down"
        return f"Its totals pull it {way} by {format_ratio(abs(self.share or 0), 1)}"


def as_pulled(task: Task, own: Floats) -> Floats:
    """Where another own forecast would end up, since a series keeps its factors between runs."""
    made = task.forecast
    if not made.is_pulled or len(own) != len(made.pull):
        return own
    return pulled_again(own, made.own_point, made.own_point + made.pull)


def _gaps(task: Task) -> list[Gap]:
    ids = Entry.objects.filter(pk=task.history.pk).values_list("totals", flat=True).first() or []
    totals = task.cycle.totals.filter(pk__in=ids).defer("members", "history").order_by("level")
    return [
        Gap(
            one.name,
            level_name(tuple(name for name, _ in one.attributes)) if one.level else "All series",
            one.query,
            float(np.sum(Forecast.of(one.own).point)),
            float(one.bottom_up.sum()),
        )
        for one in totals
        if len(one.own)
    ]
