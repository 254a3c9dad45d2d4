"""What an older export held, so that its cells are not taken for edits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from fdss.complexity.inputs import Inputs
from fdss.complexity.models import Statement
from fdss.errors import InputError
from fdss.forecasts.results import forecast_in_cycle
from fdss.series.models import Correction
from fdss.workbench.imports.cells import Cell
from fdss.workbench.models import Adjustment
from fdss.workbench.task import Task
from forecasting.arrays import Floats, overlaid, window
from forecasting.whole_units import in_whole_units

MOST_CHANGES = 20  # Of one series, the latest first.
MOST_FORECASTS = 300  # Made again for one file, since a request waits for them.


@dataclass
class Earlier:
    """For the series of one file."""

    forecasts_left: int = MOST_FORECASTS

    def recognised(self, task: Task, cells: list[Cell]) -> tuple[list[Cell], bool]:
        """The cells with what they were exported as, and whether they may be stale unnoticed."""
        made = task.forecast
        by_period = {cell.period: cell.value for cell in cells}
        periods = range(made.start, made.start + len(made.point))
        if any(cell.version for cell in cells) or not set(periods) <= set(by_period):
            return cells, False
        row = np.array([by_period[period] for period in periods])
        exported = self._likeliest(task, row)
        if 2 * _matches(task, row, exported) <= len(row):
            return cells, task.history.revision > 0
        known: dict[int | None, float] = dict(zip(periods, exported.tolist(), strict=True))
        return [replace(one, exported=known.get(one.period, np.nan)) for one in cells], False

    def _likeliest(self, task: Task, row: Floats) -> Floats:
        """The final forecast of this cycle that has the most cells in common with the row.

        Today's bare system forecast is not tried: typing it is how a file undoes an adjustment.
        """
        best, start, count = task.final, task.forecast.start, len(row)
        if _matches(task, row, best) == count or not (task.state.version or task.history.revision):
            return best
        made = list(task.history.adjustments.all()[:MOST_CHANGES])
        layers = [np.full(count, np.nan), *(one.over(start, count) for one in having_stood(task))]
        stored = [window(one.start, one.system, start, count) for one in made]
        for system in chain([task.forecast.point], stored, self._systems(task)):
            finals = [overlaid(system, numbers) for numbers in layers]
            tried = [one for one in finals if not np.array_equal(one, task.forecast.point)]
            best = max([best, *tried], key=lambda final: _matches(task, row, final))
            if _matches(task, row, best) == count:
                break
        return best

    def _systems(self, task: Task) -> Iterator[Floats]:
        """Only the latest is stored, so the earlier ones are made again."""
        if not (self.forecasts_left and task.history.revision):
            return
        for inputs in _earlier_inputs(task)[: min(MOST_CHANGES, self.forecasts_left)]:
            self.forecasts_left -= 1
            try:
                made = forecast_in_cycle(inputs)
            except (ValueError, InputError):  # Half of what was stated at once need not make sense.
                continue
            if task.cycle.dataset.whole_units:
                made = in_whole_units(made, number=task.series.pk, start=task.forecast.start)
            yield made.point


def having_stood(task: Task) -> list[Adjustment]:
    """Those that stood and were not undone. A file that repeats any other asks for it again."""
    stood = Adjustment.State.APPLIED, Adjustment.State.APPROVED
    return list(task.history.adjustments.filter(state__in=stood, undone_at=None)[:MOST_CHANGES])


def _matches(task: Task, row: Floats, final: Floats) -> int:
    return int(np.isclose(row, final, rtol=1e-9, atol=0.5 * 10.0**-task.decimals).sum())


def _earlier_inputs(task: Task) -> list[Inputs]:
    """As they were before each statement and correction of this cycle, the latest first."""
    events: list[Statement | Correction] = [
        *task.series.statements.order_by("pk"),
        *task.series.corrections.order_by("pk"),
    ]
    stated: dict[str, str] = {}
    corrections: dict[int, Correction] = {}
    found = []
    for event in sorted(events, key=lambda one: one.at):
        if event.cycle_id == task.cycle.pk:
            holding = [one for one in corrections.values() if one.kind != Correction.Kind.RESTORED]
            said = {name: value for name, value in stated.items() if value}
            found.append(Inputs(task.history, holding, said, task.inputs.lenders))
        if isinstance(event, Correction):
            corrections[event.period] = event
        else:
            stated[event.name] = event.value
    return found[::-1]
