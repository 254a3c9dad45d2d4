"""Adjustments as people read them: which periods, how many units, who and why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from fdss.accounts.models import User
from fdss.tables.reading import some_of
from fdss.tables.timeline import Timeline
from fdss.workbench.adjusting.attributions import Attribution, by_period, grouped
from fdss.workbench.models import Adjustment, Reason, TotalChange
from fdss.workbench.task import Task
from forecasting.arrays import Floats, overlaid


@dataclass(frozen=True)
class Volumes:
    """Sums over some periods."""

    periods: str
    system: float
    own: float

    @property
    def change(self) -> float:
        return self.own - self.system

    @property
    def share(self) -> float | None:
        return self.change / abs(self.system) if self.system else None


@dataclass(frozen=True)
class Part(Volumes):
    """The periods of an adjustment that share a reason, a note and an author."""

    reason: Reason
    note: str
    by: User
    approved_by: User | None
    carried_from: int | None


def periods_in_words(periods: Sequence[int], timeline: Timeline) -> str:
    """Such as: Nov 2016 and Mar 2017 to Jun 2017."""
    runs = [
        [period for _, period in run]
        for _, run in groupby(enumerate(periods), lambda pair: pair[1] - pair[0])
    ]
    named = [" to ".join(map(timeline.name, sorted({run[0], run[-1]}))) for run in runs[:5]]
    return some_of(named, len(runs))


def parts_of(task: Task, numbers: Floats, attributions: Mapping[int, Attribution]) -> list[Part]:
    made, people, parts = task.forecast, task.around.people, []
    for one, periods in grouped(attributions).items():
        offsets = [
            period - made.start for period in periods if 0 <= period - made.start < len(numbers)
        ]
        parts.append(
            Part(
                periods_in_words(periods, task.cycle.dataset.timeline),
                float(made.point[offsets].sum()),
                float(numbers[offsets].sum()),
                task.around.reasons[one.reason],
                one.note,
                people[one.by],
                people[one.approved_by] if one.approved_by else None,
                one.cycle if one.cycle < task.cycle.number else None,
            )
        )
    return parts


def parts_in_force(task: Task) -> list[Part]:
    return parts_of(task, task.numbers, task.attributions)


def parts_requested(task: Task) -> list[Part]:
    stored = by_period(task.state.waiting.attributions if task.state.waiting else None)
    periods = (task.forecast.start + np.flatnonzero(task.requested)).tolist()
    return parts_of(task, task.draft, {one: stored[one] for one in periods if one in stored})


def volumes_requested(task: Task) -> Volumes:
    made, asked = task.forecast, task.requested
    periods = (made.start + np.flatnonzero(asked)).tolist()
    sums = (float(one[asked].sum()) for one in (made.point, made.overlaid(task.draft)))
    return Volumes(periods_in_words(periods, task.cycle.dataset.timeline), *sums)


def from_totals(task: Task) -> list[tuple[TotalChange, str]]:
    """Each change to a total whose numbers still stand here, with their periods in words."""
    start, count, found = task.forecast.start, len(task.forecast.point), []
    parts = task.history.adjustments.filter(part_of__isnull=False).defer("part_of__members")
    for part in parts.select_related("part_of", "replaces").order_by("pk"):
        own = part.over(start, count)
        before = part.replaces.over(start, count) if part.replaces else np.nan
        periods = (start + np.flatnonzero((own == task.numbers) & (own != before))).tolist()
        if periods and part.part_of and part.part_of.stands:
            found.append((part.part_of, periods_in_words(periods, task.cycle.dataset.timeline)))
    return found


def changed_by(made: Adjustment, timeline: Timeline) -> Volumes:
    """The periods that this adjustment itself changed, beside the system forecast of its time."""
    count = len(made.numbers)
    before = made.replaces.over(made.start, count) if made.replaces else np.full(count, np.nan)
    own = overlaid(made.system, made.numbers)
    was, now = (by_period(one.attributions if one else None) for one in (made.replaces, made))
    offsets = [
        offset
        for offset in range(count)
        if not np.array_equal(before[offset], made.numbers[offset], equal_nan=True)
        or was.get(made.start + offset) != now.get(made.start + offset)
    ]
    periods = periods_in_words([made.start + offset for offset in offsets], timeline)
    return Volumes(periods, float(made.system[offsets].sum()), float(own[offsets].sum()))
