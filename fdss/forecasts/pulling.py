"""Moving a stored forecast from its own numbers to where its totals pull it."""

from collections.abc import Sequence
from typing import Any

from fdss.forecasts.models import SystemForecast
from fdss.series.models import Cycle
from forecasting.arrays import Floats
from forecasting.hierarchy.reconciliation import pulled, pulled_again
from forecasting.result import NUMBERS, Forecast
from forecasting.whole_units import in_whole_units

PULLED_FIELDS = [*NUMBERS, "own", "pull", "total", "change"]


def pulled_fields(
    cycle: Cycle, series_id: int, own: Forecast, point: Floats, total: float, change: float | None
) -> list[Any]:
    """`total` and `change` are the forecast's so far. Together they tell last year's total."""
    shown = pulled(own, point)
    if cycle.dataset.whole_units:
        shown = in_whole_units(shown, number=series_id, start=cycle.origin + 1)
    new_total = float(shown.point.sum())
    if change is not None and total > 0:
        change = (1 + change) * new_total / total - 1
    numbers = (getattr(shown, name) for name in NUMBERS)
    return [*numbers, own.numbers, point - own.point, new_total, change]


def pull_as_before(forecasts: Sequence[SystemForecast]) -> None:
    """Series that are forecast again without the rest keep the factors that they had."""
    stored = SystemForecast.objects.filter(pk__in=[one.pk for one in forecasts])
    earlier = {one.pk: one for one in stored.only("start", "own", "pull")}
    for one in forecasts:
        if (old := earlier.get(one.pk)) and old.start == one.start and len(old.pull):
            own, before = Forecast.of(one.own), Forecast.of(old.own).point
            point = pulled_again(own.point, before, before + old.pull)
            values = pulled_fields(
                one.cycle, one.history.series_id, own, point, one.total, one.change
            )
            for name, value in zip(PULLED_FIELDS, values, strict=True):
                setattr(one, name, value)
