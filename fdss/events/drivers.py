"""Each series' drivers in a cycle: what was uploaded, with people's planned values over it."""

from collections.abc import Mapping, Sequence

import numpy as np

from fdss.series.cycles import up_to
from fdss.series.drivers import Held, held_by, stored_drivers
from fdss.series.models import Cycle, History, Planned
from forecasting.arrays import Floats, window


def drivers_in(cycle: Cycle, histories: Sequence[History]) -> dict[int, dict[str, Floats]]:
    """By series: all of the cycle's drivers, from the history's start to the end of its plan."""
    if not cycle.drivers:
        return {one.series_id: {} for one in histories}
    stored = stored_drivers(one.pk for one in histories)
    held = plans_in(cycle, [one.series_id for one in histories])
    return {
        one.series_id: with_plans(
            one,
            {name: stored.get(one.pk, {}).get(name, np.empty(0)) for name in cycle.drivers},
            held.get(one.series_id, {}),
        )
        for one in histories
    }


def plans_in(cycle: Cycle, series_ids: Sequence[int]) -> Held:
    return held_by(up_to(cycle, Planned.objects.filter(series__in=series_ids)))


def with_plans(
    history: History, drivers: Mapping[str, Floats], plans: Mapping[str, Mapping[int, float]]
) -> dict[str, Floats]:
    """Copies, all of one length, and no shorter than the history."""
    ends = [max(plans[name]) + 1 - history.start for name in drivers if plans.get(name)]
    count = max([len(history.values), *ends, *map(len, drivers.values())])
    laid = {name: window(0, values, 0, count) for name, values in drivers.items()}
    for name, values in laid.items():
        for period, value in plans.get(name, {}).items():
            if period >= history.start:
                values[period - history.start] = value
    return laid
