"""What the system took for a stock-out, a one-off or an ending, and how to say otherwise."""

from dataclasses import dataclass

import numpy as np

from fdss.tables.reading import some_of
from fdss.workbench.task import Task
from forecasting.arrays import Ints
from forecasting.preparation.demand import Demand
from forecasting.remarks import remarks_on

OVERRULED = {
    ("stockouts", "false"): "Stock-outs, dips and returns are counted as demand.",
    ("one_offs", "false"): "Unusual values are counted in full.",
    ("ended", "false"): "It is stated to be on sale still.",
    ("ended", "true"): "It is stated to have ended.",
}


@dataclass(frozen=True)
class Reading:
    """With the statement that its button sends."""

    text: str
    button: str
    name: str
    value: str
    mark: str = ""  # Its name in the chart's legend.
    positions: Ints | None = None  # In the history.


def readings_of(task: Task) -> list[Reading]:
    stated = [
        Reading(text, "Let the system decide", name, "")
        for (name, value), text in OVERRULED.items()
        if task.inputs.stated.get(name) == value
    ]
    if task.inputs.has_ended:
        return stated
    series = task.inputs.prepared
    if any(remark not in task.forecast.explanation for remark in remarks_on(series)):
        return stated  # The stored forecast read the history otherwise.
    is_return, sales = series.filled[series.dips] < 0, np.flatnonzero(series.filled > 0)
    is_ending = series.demand is Demand.ENDED and sales.size and not series.knowledge.ended
    silence = np.arange(sales[-1] + 1, len(series)) if is_ending else sales[:0]
    found = (
        (series.dips[~is_return], "Stock-out or dip", "left out", "Count as demand", "stockouts"),
        (series.dips[is_return], "Returns", "left out", "Count as demand", "stockouts"),
        (series.outliers, "One-off", "toned down", "Count in full", "one_offs"),
        (silence, "Ending", "forecast at zero", "It is still sold", "ended"),
    )
    return stated + [
        Reading(f"{mark}, {done}: {_when(task, at)}.", button, name, "false", mark, at)
        for positions, mark, done, button, name in found
        if len(at := positions + series.offset)
    ]


def _when(task: Task, positions: Ints) -> str:
    """The latest first."""
    name, periods = task.cycle.dataset.timeline.name, task.history.start + positions
    runs = np.split(periods, np.flatnonzero(np.diff(periods) > 1) + 1)[::-1]
    texts = [name(run[0]) + (f" to {name(run[-1])}" if len(run) > 1 else "") for run in runs[:5]]
    return some_of(texts, len(runs))
