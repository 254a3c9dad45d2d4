"""Known effects on a series' chart: its events, and what it would have sold without any."""

from dataclasses import replace

import numpy as np

from fdss.display.charts import Chart, Role, TimeAxis, Trace
from fdss.tables.timeline import DAY
from fdss.workbench.page.charts import MOST_DRAWN, MOST_MARKED
from fdss.workbench.task import Task
from forecasting.arrays import Floats
from forecasting.effects.known import Event


def with_effects(chart: Chart, task: Task) -> Chart:
    """Events are marked on the line. The baseline is drawn when its name is clicked."""
    if not (task.inputs.known or task.forecast.effects):
        return chart
    history, made, timeline = task.history, task.forecast, task.cycle.dataset.timeline
    axis, count = TimeAxis(timeline), made.start + len(made.point) - history.start

    def along(past: Floats, ahead: Floats) -> Floats:
        line = np.full(max(count, len(past)), np.nan)
        line[: len(past)], line[count - len(ahead) : count] = past, ahead
        return line

    baseline = along(task.inputs.net_values, made.without_effects)[-MOST_DRAWN:]
    traces = [
        axis.trace(
            Role.CLEANED, "Baseline", history.start + count - len(baseline), baseline, hidden=True
        )
    ]
    events = [(one, _periods(task, one)) for one in task.inputs.known.events]
    names: dict[int, list[str]] = {}
    for event, periods in events:
        for period in range(
            max(periods.start, history.start), min(periods.stop, history.start + count)
        ):
            names.setdefault(period, []).append(event.name)
    if marked := sorted(names)[-MOST_MARKED:]:
        heights = along(task.inputs.values, made.point)[np.array(marked) - history.start]
        notes = [", ".join(names[period]) for period in marked]
        traces.append(Trace(Role.MARK, "Event", list(map(axis.at, marked)), heights, notes=notes))
    return replace(chart, traces=[*chart.traces, *traces])


def _periods(task: Task, event: Event) -> range:
    timeline = task.cycle.dataset.timeline
    if not timeline.dated:
        return range(event.first_day, event.last_day + 1)
    moments = np.array([event.first_day * DAY, (event.last_day + 1) * DAY - 1])
    first, last = timeline.periods_of(moments).tolist()
    return range(first, last + 1)
