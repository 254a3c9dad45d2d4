"""Warnings of large changes are made with the forecast, so that they are never out of date."""

import math
from typing import Any

from fdss.complexity.inputs import Inputs
from fdss.forecasts.models import WatchSetting
from fdss.series.cycles import up_to
from fdss.series.models import Cycle
from forecasting.engine import forecast_prepared
from forecasting.large_changes import STEPS, Watch, Yardstick, signals_of
from forecasting.result import Forecast


def watch_in(cycle: Cycle) -> Watch:
    settings = up_to(cycle, WatchSetting.objects.all())
    stored = settings.values("definition", "net_of_season", "rule", "large").last()
    return Watch.from_json(stored) if stored else Watch()


def warnings_of(inputs: Inputs, made: Forecast, watch: Watch) -> dict[str, Any]:
    """The fields of a system forecast. A series that is silent, or never varied, has none."""
    yardstick = Yardstick(inputs.prepared, watch)
    fields: dict[str, Any] = {"last": yardstick.last, "outlook": {}}
    if inputs.silence or math.isnan(yardstick.spread):
        return fields
    if len(made.point) < STEPS:
        made = forecast_prepared(inputs.prepared, STEPS)
    fields["outlook"]["last_z"] = yardstick.last_z
    for (direction, step), signal in signals_of(yardstick, made).items():
        fields[f"{direction}_{step}"] = signal.severity
        fields["outlook"][f"{direction}_{step}"] = signal.expected, signal.limit
    return fields
