"""What was published for a series in earlier cycles, to set beside what then happened."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdss.forecasts.models import SystemForecast, without_effects
from fdss.series.models import Cycle
from fdss.workbench.adjusting.attributions import Attribution, by_period
from fdss.workbench.task import Task
from forecasting.arrays import Floats, overlaid, window

CYCLES_KEPT = 24  # How far value added looks back.
CYCLES_SHOWN, PERIODS_SHOWN, AHEAD_SHOWN = 6, 12, 3


@dataclass(frozen=True)
class Published:
    cycle: int
    start: int
    label: str
    naive: float
    system: Floats
    lo_80: Floats
    hi_80: Floats
    lo_95: Floats
    hi_95: Floats
    without_effects: Floats  # The system forecast less its events, holidays and drivers.
    numbers: Floats  # NaN where the system forecast stood.
    attributions: dict[int, Attribution]

    @property
    def final(self) -> Floats:
        return overlaid(self.system, self.numbers)


def published_before(
    cycle: Cycle, series_ids: Sequence[int], cycles: int = CYCLES_KEPT
) -> dict[int, list[Published]]:
    """By series, the oldest first."""
    numbers = cycle.number - cycles, cycle.number - 1
    rows = SystemForecast.objects.filter(
        history__series__in=series_ids, history__cycle__number__range=numbers
    ).values_list(
        *("history__series", "history__cycle__number", "start", "label", "last", "point"),
        *("lo_80", "hi_80", "lo_95", "hi_95", "baseline", "effects"),
        *(f"history__state__standing__{name}" for name in ("start", "numbers", "attributions")),
    )
    by_series = defaultdict(list)
    for series_id, *made, baseline, effects, first, own, attributions in sorted(
        rows, key=lambda row: row[1]
    ):
        start, count = made[1], len(made[-1])
        given = np.full(count, np.nan) if own is None else window(first, own, start, count)
        bare = without_effects(made[4], baseline, effects)
        by_series[series_id].append(Published(*(*made, bare, given, by_period(attributions))))
    return by_series


def lead_table(task: Task) -> dict[str, Any] | None:
    """A row for each earlier cycle and a column for each period, so that leads run diagonally."""
    past = published_before(task.cycle, [task.series.pk], CYCLES_SHOWN)[task.series.pk]
    if not past:
        return None
    last = min(task.cycle.origin + AHEAD_SHOWN, past[-1].start + len(past[-1].system) - 1)
    first = max(past[0].start, last + 1 - PERIODS_SHOWN)
    count, name = last + 1 - first, task.cycle.dataset.timeline.name

    def cells(one: Published) -> list[tuple[float, float, int] | None]:
        final, system = (window(one.start, row, first, count) for row in (one.final, one.system))
        leads = range(first - one.start + 1, last - one.start + 2)
        made = zip(final.tolist(), system.tolist(), leads, strict=True)
        return [cell if np.isfinite(cell[0]) else None for cell in made]

    return {
        "periods": [name(first + offset) for offset in range(count)],
        "actual": task.latest_history.over(first, count),
        "rows": [(one.cycle, cells(one)) for one in reversed(past)],
    }
