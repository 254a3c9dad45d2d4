"""The chart of a series, and what its layers lay over it."""

import numpy as np

from fdss.display.charts import Chart, Role, Span, TimeAxis, Trace
from fdss.workbench.adjusting.proposals import Proposal
from fdss.workbench.page.readings import Reading
from fdss.workbench.task import Task
from forecasting.features.evidence import Evidence, overlay_for
from forecasting.result import Component

FEWEST_SHOWN, MOST_DRAWN, MOST_MARKED = 60, 5_000, 200


def _axis(task: Task) -> TimeAxis:
    return TimeAxis(task.cycle.dataset.timeline)


def task_chart(task: Task, *more: Trace) -> Chart:
    axis, forecast, history = _axis(task), task.forecast, task.history
    start, values = forecast.start, history.values[-MOST_DRAWN:]
    traces = [
        axis.band(Role.BAND_95, "95% interval", start, forecast.lo_95, forecast.hi_95),
        axis.band(Role.BAND_80, "80% interval", start, forecast.lo_80, forecast.hi_80),
        axis.trace(Role.HISTORY, "History", history.end + 1 - len(values), values),
        axis.trace(Role.SYSTEM, "System forecast", start, forecast.point),
    ]
    if (product := task.inputs.product) and product.others is not None:
        inherited = task.inputs.values[-MOST_DRAWN:]
        traces.insert(
            2,
            axis.trace(
                Role.COMPONENT, "With the others’ history", history.end + 1 - len(values), inherited
            ),
        )
    is_adjusted = np.isfinite(task.numbers).any()
    ahead = axis.along(start, len(forecast.point))
    traces.append(Trace(Role.FINAL, "Final forecast", ahead, task.final if is_adjusted else ()))
    if task.state.waiting:
        traces.append(Trace(Role.REQUESTED, "Requested", ahead, forecast.overlaid(task.draft)))
    shown = min(len(values), max(FEWEST_SHOWN, 7 * len(forecast.point)))
    return Chart(
        [*traces, *more], layout=axis.layout(history.end - shown, start + len(forecast.point))
    )


def actuals_since(task: Task) -> list[Trace]:
    """In a published cycle: what has happened in the periods that it forecast."""
    actual = task.latest_history.over(task.forecast.start, len(task.forecast.point))
    trace = _axis(task).trace(Role.ACTUAL, "Actual", task.forecast.start, actual)
    return [trace] if np.isfinite(actual).any() else []


def marks(task: Task, readings: list[Reading]) -> list[Trace]:
    axis, start = _axis(task), task.history.start
    return [
        Trace(Role.MARK, one.mark, [axis.at(start + int(t)) for t in at], task.inputs.values[at])
        for one in readings
        if one.positions is not None and len(at := one.positions[-MOST_MARKED:])
    ]


def offered(task: Task, offer: Proposal | None) -> list[Trace]:
    if offer is None:
        return []
    numbers, start = task.forecast.overlaid(offer.numbers), task.forecast.start
    return [_axis(task).trace(Role.REQUESTED, "As adjusted earlier", start, numbers)]


def features_overlay(task: Task, evidence: list[Evidence]) -> Chart:
    axis, history, overlay = _axis(task), task.history, overlay_for(task.inputs.prepared)
    start = max(history.start, history.end + 1 - MOST_DRAWN)
    traces = [axis.trace(Role.REFERENCE, "Long-term trend", start, overlay.trend[-MOST_DRAWN:])]
    cleaned = overlay.cleaned
    changed = np.flatnonzero(np.isfinite(cleaned) & ~np.isclose(cleaned, history.values, atol=0))
    if changed.size:
        near = np.unique(np.clip(changed[:, None] + (-1, 0, 1), 0, len(cleaned) - 1))
        around = np.full(len(cleaned), np.nan)
        around[near] = cleaned[near]
        traces.append(axis.trace(Role.CLEANED, "Cleaned history", start, around[-MOST_DRAWN:]))
    spans = [
        Span(one.feature.title, *(axis.at(history.start + at) for at in one.span))
        for one in evidence
        if one.span
    ]
    if skipped := task.inputs.prepared.offset:
        spans.append(Span("Not used", axis.at(history.start), axis.at(history.start + skipped)))
    return Chart(traces, spans)


def components_overlay(task: Task, components: tuple[Component, ...]) -> Chart:
    start = task.forecast.start
    return Chart([_axis(task).trace(Role.FAINT, one.title, start, one.point) for one in components])
