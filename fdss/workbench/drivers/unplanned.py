"""Where the plan of promotions runs out, and the forecast therefore holds none."""

from statistics import median_low

import numpy as np

from fdss.events.drivers import drivers_in
from fdss.events.foresight import learned_in
from fdss.series.cycles import histories_with
from fdss.series.models import Cycle, History
from forecasting.arrays import Floats, window
from forecasting.effects.columns import DRIVER

SERIES_LOOKED_AT = 100  # The largest.


def unplanned_from(cycle: Cycle) -> dict[str, str]:
    """By driver, the period from which most series have no planned value for it.

    Only for drivers in use that are then taken to be 0. The others keep a usual value.
    """
    if not (cycle.drivers and cycle.is_open and (learned := learned_in(cycle))):
        return {}
    used = {one.name for one in learned.findings if one.kind == DRIVER and one.is_used}
    names = [one for one in cycle.drivers if one in used and learned.scales[one].rests_at_zero]
    largest = cycle.forecasts.order_by("-total").values_list("pk", flat=True)[:SERIES_LOOKED_AT]
    if not names or not (histories := list(histories_with(cycle, list(largest)))):
        return {}
    drivers, found = drivers_in(cycle, histories), {}
    for name in names:
        reach = median_low(_reach(cycle, one, drivers[one.series_id][name]) for one in histories)
        if reach < cycle.horizon:
            found[name] = cycle.dataset.timeline.name(cycle.origin + 1 + reach)
    return found


def _reach(cycle: Cycle, history: History, values: Floats) -> int:
    """The lead of the last planned value, or 0."""
    ahead = window(history.start, values, cycle.origin + 1, cycle.horizon)
    return int(np.flatnonzero(np.isfinite(ahead)).max(initial=-1)) + 1
