"""What each step shows: the features and what each force would do, and then the methods."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import QuerySet

from fdss.display.charts import Chart, Role, TimeAxis
from fdss.display.numbers import format_ratio
from fdss.forecasts.benchmarks import SYSTEM
from fdss.forecasts.models import SystemForecast
from fdss.forecasts.results import forecast_in_cycle
from fdss.guidance.plan import Step
from fdss.series.models import Cycle
from fdss.workbench.knowledge.forms import FORCES
from fdss.workbench.page.layers import features_layer, methods_layer
from fdss.workbench.page.pull import as_pulled
from fdss.workbench.task import Task, tasks_with
from forecasting.knowledge import CausalForces

RULES_SHOWN, METHODS_SHOWN = 4, 4
SERIES_LOOKED_AT, TELLING_POINTS = 500, 10
NOTICED = 0.005


@dataclass(frozen=True)
class ForceChoice:
    forces: CausalForces
    title: str
    meaning: str
    share: float | None  # By which it would change the system forecast.

    @property
    def is_contrary(self) -> bool:
        """It would move the forecast the other way than it says."""
        direction = {CausalForces.GROWTH: 1, CausalForces.DECAY: -1}.get(self.forces, 0)
        return direction * (self.share or 0) < -NOTICED


def step_panel(task: Task) -> dict[str, Any]:
    if task.plan.next_step is None:
        return {}
    return _methods(task) if task.plan.next_step is Step.METHODS else _features_and_forces(task)


def _features_and_forces(task: Task) -> dict[str, Any]:
    layer, score = features_layer(task), task.forecast.score
    evidence = {one.feature.name: one.sentence for one in layer["evidence"]}
    if score.features.usual_error is not None:
        error = f"It is {format_ratio(score.features.usual_error)} of its level."
        evidence |= {"error_rank": error, "usual_error": error}
    against = [rule for rule in score.worked_out.fired if rule.points < 0]
    # One rule for each feature. Among equals the last, which is the more particular.
    by_feature = {rule.conditions[0].feature: rule for rule in against}
    by_feature.pop("causal_forces", None)
    heaviest = sorted(by_feature.items(), key=lambda pair: pair[1].points)[:RULES_SHOWN]
    now = as_pulled(task, forecast_in_cycle(task.inputs).point).sum()
    choices = [_choice(task, forces, now) for forces in FORCES]
    return {
        "step_to_post": Step.FEATURES,
        "step_marks": layer["marks"],
        "troubles": [(rule.reason, evidence.get(feature, "")) for feature, rule in heaviest],
        "has_new_signs": bool(task.state.steps_held),
        "force_choices": choices,
        "no_force_moves": all(one.share == 0 for one in choices),
        "contrary_forces": [one for one in choices if one.is_contrary],
    }


def _choice(task: Task, forces: CausalForces, now: float) -> ForceChoice:
    inputs = replace(task.inputs, stated={**task.inputs.stated, "causal_forces": forces})
    change = as_pulled(task, forecast_in_cycle(inputs).point).sum() - now
    title, _, meaning = FORCES[forces].partition(": ")
    return ForceChoice(forces, title, meaning, change / abs(now) if now else None)


def _methods(task: Task) -> dict[str, Any]:
    """Those with the best record on similar series come first."""
    every = methods_layer(task)["alternatives"]
    shown = [one for one in every if one.method.name != SYSTEM][:METHODS_SHOWN]
    axis, start = TimeAxis(task.cycle.dataset.timeline), task.forecast.start
    lines = [axis.trace(Role.COMPONENT, one.method.title, start, one.point) for one in shown]
    return {
        "step_to_post": Step.METHODS,
        "step_marks": Chart(lines),
        "compared": shown,
        "method_totals": sorted(one.total for one in every),
    }


def group_panel(cycle: Cycle, rows: QuerySet[SystemForecast]) -> dict[str, Any]:
    """The same for many series, going by those that come first on the worklist."""
    tasks = tasks_with(cycle, list(rows.values_list("pk", flat=True)[:SERIES_LOOKED_AT]))
    fired = (rule for task in tasks for rule in task.forecast.score.worked_out.fired)
    troubles = Counter(rule.reason for rule in fired if rule.points <= -TELLING_POINTS)
    is_sparse = any(task.forecast.score.features.intermittent for task in tasks)
    records = tasks[0].records if tasks else {}
    fitting = [
        name for name, one in records.items() if is_sparse or not one.method.for_sparse_demand
    ]
    return {
        "stepped": rows.count(),
        "looked_at": len(tasks),
        "troubles": troubles.most_common(),
        "records": [
            records[name] for name in fitting if name in (SYSTEM, *fitting[:METHODS_SHOWN])
        ],
    }
