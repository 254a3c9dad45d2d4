"""Warnings of large changes are made with the forecast, so that they are never out of date."""

import math
from dataclasses import asdict
from typing import Any

from fdss.complexity.inputs import Inputs
from fdss.forecasts.models import WatchSetting
from fdss.series.cycles import up_to
from fdss.series.models import Cycle
from forecasting.engine import forecast_prepared
from forecasting.large_changes import FOR_NEW_DATASETS, STEPS, Watch, Yardstick, signals_of
from forecasting.result import Forecast


def start_watching(first: Cycle) -> None:
    WatchSetting.objects.create(cycle=first, **asdict(FOR_NEW_DATASETS))


def watch_in(cycle: Cycle) -> Watch:
    """A dataset from 0.1.0 may have no setting, and then has the paper's."""
    settings = up_to(cycle, WatchSetting.objects.all())
    stored = settings.values("definition", "net_of_season", "rule", "large", "returns_apart").last()
    return Watch.from_json(stored) if stored else Watch()


def warnings_of(inputs: Inputs, made: Forecast, watch: Watch) -> dict[str, Any]:
    """The fields of a system forecast.

    A series that is silent or never varied has none, nor has one whose launch or end is planned.
    """
    yardstick = Yardstick(inputs.prepared, watch)
    fields: dict[str, Any] = {"last": yardstick.last, "outlook": {}}
    if inputs.silence or math.isnan(yardstick.spread):
        return fields
    origin = inputs.history.cycle.origin
    if inputs.product and not inputs.product.lifecycle.is_settled(origin, STEPS + 1):
        return fields
    if len(made.point) < STEPS:
        made = forecast_prepared(inputs.prepared, STEPS)
    fields["last_z"] = yardstick.last_z
    for (direction, lead), signal in signals_of(yardstick, made).items():
        name = f"{direction}_{lead}"
        fields[name] = signal.severity
        fields[f"{name}_units"] = direction.sign * (signal.expected - signal.unchanged)
        fields["outlook"][name] = signal.expected, signal.limit, signal.unchanged, signal.view
    return fields
