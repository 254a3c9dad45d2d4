"""What a total's page shows: its chart, its steps, and how a change falls on its series."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdss.display.charts import Chart, Role, TimeAxis, Trace
from fdss.forecasts.benchmarks import SYSTEM
from fdss.forecasts.results import forecast_in_cycle
from fdss.workbench.task import Task, tasks_with
from fdss.workbench.totals.group import Group
from fdss.workbench.totals.spreading import Spread
from forecasting.arrays import Floats, window
from forecasting.methods.catalogue import METHODS

LISTED = 50
COMPARED = SYSTEM, "seasonal_naive", "theta", "damped"


@dataclass(frozen=True)
class Share:
    """One series' part in a change."""

    task: Task
    is_kept: bool
    after: float | None = None  # Its total, in a preview that moves it.
    is_beyond: bool = False


def shares_of(group: Group, spread: Spread | None, kept: Collection[int]) -> list[Share]:
    """The largest series, after any that the change takes beyond their limits."""
    ids, after, beyond = group.history_ids[:LISTED], {}, []
    if spread:
        sizes, known = spread.beyond.sum(axis=1), spread.members.history_ids
        worst = np.argsort(-sizes, kind="stable")[: min(np.count_nonzero(sizes), LISTED)]
        beyond, moved = known[worst].tolist(), spread.moved.any(axis=1)
        after = dict(zip(known[moved].tolist(), spread.final[moved].sum(axis=1), strict=True))
    return [
        Share(task, task.series.pk in kept, after.get(task.history.pk), task.history.pk in beyond)
        for task in tasks_with(group.cycle, list(dict.fromkeys([*beyond, *ids])))
    ]


def last_year_of(group: Group) -> Floats:
    actuals, back = group.actuals, group.cycle.dataset.timeline.year_back
    return window(0, actuals, len(actuals) - back, group.cycle.horizon)


def total_chart(group: Group) -> Chart:
    cycle, actuals, made = group.cycle, group.actuals, group.forecast
    axis, start, level = (
        TimeAxis(cycle.dataset.timeline),
        cycle.origin + 1,
        group.plan.stance.bounds,
    )
    band = Role.BAND_80 if level == 80 else Role.BAND_95
    limits = group.change_by(np.zeros(cycle.horizon)).intervals[level]
    traces = [
        axis.band(band, "Approval limits", start, *limits),
        axis.trace(Role.HISTORY, "History", start - len(actuals), actuals),
        axis.trace(Role.SYSTEM, "System", start, made.point),
        Trace(Role.FINAL, "Final", axis.along(start, cycle.horizon), group.final),
    ]
    first = max(start - len(actuals), cycle.origin - 5 * cycle.horizon)
    return Chart(traces, layout=axis.layout(first - 1, start + cycle.horizon))


def steps_panel(group: Group) -> dict[str, Any]:
    fired = group.score.worked_out.fired
    totals = {name: forecast_in_cycle(group.inputs, name) for name in COMPARED}
    return {
        "troubles": [rule.reason for rule in fired if rule.points < 0] or [group.reason],
        "compared": [
            (METHODS[name].title, made.point.sum())
            for name, made in totals.items()
            if made.method == name
        ],
    }
