"""The series page's card of planned values."""

from typing import Any

import numpy as np

from fdss.accounts.models import User
from fdss.display.charts import Chart, Role, TimeAxis
from fdss.series.cycles import up_to
from fdss.series.models import Planned
from fdss.workbench.adjusting.breakdown import periods_in_words
from fdss.workbench.drivers.forms import PlanForm
from fdss.workbench.drivers.trials import Trial
from fdss.workbench.task import Task

MOST_LISTED = 5


def drivers_panel(task: Task) -> dict[str, Any]:
    if not task.cycle.drivers:
        return {}
    made, history, timeline = task.forecast, task.history, task.cycle.dataset.timeline
    axis, recent = TimeAxis(timeline), history.values[-2 * max(len(made.point), 6) :]
    first = history.end + 1 - len(recent)
    traces = [
        axis.band(Role.BAND_80, "80% interval", made.start, made.lo_80, made.hi_80),
        axis.trace(Role.HISTORY, "History", first, recent),
        axis.trace(Role.SYSTEM, "System forecast", made.start, made.point),
    ]
    entered = up_to(task.cycle, task.series.planned.select_related("by")).order_by("-pk")
    return {
        "plan_form": PlanForm(task=task),
        "plan_chart": Chart(traces, layout=axis.layout(first, made.start + len(made.point))),
        "plans_entered": [
            (one, periods_in_words(sorted(one.periods), timeline), np.isnan(one.values).all())
            for one in entered.exclude(way=Planned.Way.ACTUALS)[:MOST_LISTED]
        ],
    }


def trial_panel(form: PlanForm, by: User) -> dict[str, Any]:
    """Of a valid form. Raises InputError if no forecast comes of it."""
    task, timeline = form.task, form.task.cycle.dataset.timeline
    trial = Trial(task, form.schedule.changes(form.asked()))
    if not trial.values:
        return {"placeholders": form.placeholders(task.inputs)}
    was, made, count = task.forecast.point, trial.forecast, len(form.periods)
    line = TimeAxis(timeline).trace(Role.REQUESTED, "With these values", made.start, made.point)
    effects = trial.inputs.prepared.effects
    shares = np.divide(made.point - was, np.abs(was), out=np.zeros(len(was)), where=was != 0)
    return {
        "trial": trial,
        "tried": list(zip(made.point[:count].tolist(), shares.tolist(), strict=False)),
        "tried_line": Chart([line]),
        "caveats": list(effects.caveats(len(was))) if effects else [],
        "refusal": trial.why_not(by),
        "adjusted": periods_in_words(trial.adjusted_periods, timeline),
        "placeholders": form.placeholders(trial.inputs),
    }
