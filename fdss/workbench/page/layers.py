"""The three layers of detail on a series. The plan says whether they are open or folded."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdss.complexity.waterfall import waterfall_of
from fdss.forecasts.benchmarks import NAIVE, QUICK_METHODS, SYSTEM, Record
from fdss.forecasts.results import forecast_in_cycle
from fdss.workbench.page.charts import components_overlay, features_overlay
from fdss.workbench.task import Task
from forecasting.engine import method_for
from forecasting.features.evidence import evidence_for
from forecasting.measures import bias, mae, wape
from forecasting.methods.catalogue import METHODS, Method

BACKTEST_ORIGINS = 6


def features_layer(task: Task) -> dict[str, Any]:
    stored = task.forecast.score
    rule_set = stored.version.rule_set
    evidence = evidence_for(task.inputs.prepared, rule_set.thresholds)
    return {
        "waterfall": waterfall_of(stored.worked_out),
        "evidence": evidence,
        "marks": features_overlay(task, evidence),
    }


@dataclass(frozen=True)
class Alternative:
    method: Method
    point: list[float]
    total: float
    record: Record | None


def methods_layer(task: Task) -> dict[str, Any]:
    series, hidden = task.inputs.prepared, task.plan.hidden_methods
    is_sparse = task.forecast.score.features.intermittent
    names = [
        name
        for name in dict.fromkeys([*task.records, *QUICK_METHODS])
        if name in QUICK_METHODS
        and method_for(series, name).name == name
        and (is_sparse or not METHODS[name].for_sparse_demand)
    ]
    points = {
        name: task.forecast.point if name == SYSTEM else forecast_in_cycle(task.inputs, name).point
        for name in names
        if name not in hidden
    }
    components = forecast_in_cycle(task.inputs).components
    return {
        "components": [(one, one.point.sum()) for one in components],
        "lines": components_overlay(task, components),
        "alternatives": [
            Alternative(METHODS[name], point.tolist(), point.sum(), task.records.get(name))
            for name, point in points.items()
        ],
        "hidden": [(METHODS[name], hidden[name]) for name in names if name in hidden],
    }


def backtest_layer(task: Task) -> dict[str, Any]:
    timeline = task.cycle.dataset.timeline
    horizon = max(1, min(task.cycle.horizon, len(task.history.values) // 3))
    trials = task.inputs.trials(horizon=horizon, origins=BACKTEST_ORIGINS, methods=(SYSTEM, NAIVE))
    return {
        "rule_based": forecast_in_cycle(task.inputs, "rbf"),
        "backtest_horizon": horizon,
        "trials": [
            {
                "origin": timeline.name(task.history.start + trial.origin),
                "error": mae(outcome := trial.outcome(SYSTEM)),
                "share": wape(outcome) / 100,
                "bias": bias(outcome),
                "naive": mae(trial.outcome(NAIVE)),
            }
            for trial in trials
            if np.isfinite(trial.actual).any()
        ],
    }


@dataclass(frozen=True)
class Layer:
    name: str
    title: str
    context: Callable[[Task], dict[str, Any]]

    @property
    def template(self) -> str:
        return f"workbench/page/layers/{self.name}.html"


LAYERS = {
    layer.name: layer
    for layer in (
        Layer("features", "Why it has this label", features_layer),
        Layer("methods", "Components and methods", methods_layer),
        Layer("backtest", "Rules and backtest", backtest_layer),
    )
}
