"""Warnings of large changes are made with the forecast, so that they are never out of date."""

import math
from typing import Any

from fdss.complexity.inputs import Inputs
from fdss.forecasts.models import WatchSetting
from fdss.series.models import Cycle
from forecasting.engine import forecast_prepared
from forecasting.large_changes import STEPS, Definition, Rule, Watch, Yardstick, signals_of
from forecasting.result import Forecast


def watch_in(cycle: Cycle) -> Watch:
    settings = WatchSetting.objects.filter(
        cycle__dataset=cycle.dataset_id, cycle__number__lte=cycle.number
    )
    if one := settings.last():
        return Watch(Definition(one.definition), one.net_of_season, Rule(one.rule), one.large)
    return Watch()


def warnings_of(inputs: Inputs, made: Forecast, watch: Watch) -> dict[str, Any]:
    """The fields of a system forecast. A series that has ended, or never varied, has none."""
    history, yardstick = inputs.history, Yardstick(inputs.prepared, watch)
    fields: dict[str, Any] = {"last": yardstick.last, "outlook": {}}
    if history.end < history.cycle.origin or math.isnan(yardstick.spread):
        return fields
    if len(made.point) < STEPS:
        made = forecast_prepared(inputs.prepared, STEPS)
    fields["outlook"]["last_z"] = yardstick.last_z
    for (direction, step), signal in signals_of(yardstick, made).items():
        fields[f"{direction}_{step}"] = signal.severity
        fields["outlook"][f"{direction}_{step}"] = signal.expected, signal.limit
    return fields
