"""The planned values of one series, as a row of cells for each driver."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isnan
from typing import Any

import numpy as np
from django import forms
from django.http import QueryDict

from fdss.complexity.inputs import Inputs
from fdss.display.forms import NumberField
from fdss.display.numbers import whole_number
from fdss.forecasts.results import periods_skipped
from fdss.tables.columns.driver_columns import FLAGS
from fdss.totals.calendar import weekday_of
from fdss.workbench.drivers.schedules import LONGEST_NOTE, schedule_of
from fdss.workbench.drivers.trials import Values
from fdss.workbench.task import Task
from forecasting.arrays import Floats, overlaid, window

JOINT = "|"
MOST_CELLS = 1_900  # A request takes 2,000 fields.


def as_cell(value: float, digits: int = 6) -> str:
    if isnan(value):
        return ""
    return f"{value:,.0f}" if 10**digits <= abs(value) < 1e15 else f"{value:,.{digits}g}"


def _assumed(inputs: Inputs, count: int) -> dict[str, Floats]:
    """For the drivers that the forecast uses."""
    if inputs.has_ended or not (effects := inputs.prepared.effects):
        return {}
    skipped = periods_skipped(inputs)
    assumed = {name: one[skipped:] for name, one in effects.assumed(skipped + count).items()}
    if not (inputs.product and inputs.product.plan.succeeds):
        return assumed
    # A successor follows the plan of the product that it replaces.
    planned, ahead = inputs.context.known.drivers, len(inputs.values) + skipped
    return {
        name: overlaid(one, window(0, planned[name], ahead, count)) for name, one in assumed.items()
    }


class DriverField(NumberField):
    def to_python(self, value: Any) -> float | None:
        text = str(value or "").strip()
        return super().to_python(FLAGS.get(text.lower(), text.strip("$€£¥% ") or text))


@dataclass(frozen=True)
class DriverRow:
    name: str
    last: str  # Its latest value in the history.
    seen: str  # The history's range.
    is_used: bool
    cells: list[forms.BoundField]


class PlanForm(forms.Form):
    """Only the cells that were typed in count, so a colleague's values are not sent back over."""

    note = forms.CharField(max_length=LONGEST_NOTE, required=False)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    was = forms.CharField(widget=forms.HiddenInput, required=False)  # The cells as first shown.

    def __init__(self, data: QueryDict | None = None, *, task: Task) -> None:
        self.task, self.schedule, made = task, schedule_of(task), task.forecast
        count = min(len(made.point), MOST_CELLS // max(len(task.cycle.drivers), 1))
        self.periods = range(made.start, made.start + count)
        self._cells = {
            f"d{number}p{offset}": (name, period)
            for number, name in enumerate(task.cycle.drivers)
            for offset, period in enumerate(self.periods)
        }
        shown = {cell: as_cell(self.schedule.holding(*at)) for cell, at in self._cells.items()}
        initial = shown | {"seen": str(task.state.version), "was": JOINT.join(shown.values())}
        sent = data or QueryDict()
        was = dict(zip(shown, sent.get("was", "").split(JOINT), strict=False))
        self._typed = {
            cell: text
            for cell in shown
            if cell in sent and (text := str(sent[cell]).strip()) != was.get(cell, shown[cell])
        }
        self.version_seen = whole_number(sent.get("seen", ""), -1)
        bound = initial | self._typed | {"note": sent.get("note", "")}
        super().__init__(None if data is None else bound, initial=initial, auto_id="plan_%s")
        self._add_cells()

    def _add_cells(self) -> None:
        timeline = self.task.cycle.dataset.timeline
        names = {period: timeline.name(period) for period in self.periods}
        beneath = self.placeholders(self.task.inputs)
        for cell, (name, period) in self._cells.items():
            field = DriverField(label=f"{name} in {names[period]}", required=False)
            field.widget.attrs |= {
                "aria-label": field.label,
                "placeholder": beneath[cell],
                "size": 1,
            }
            field.widget.attrs["data-own"] = period in self.schedule.own.get(name, ())
            field.widget.attrs["data-shown"] = self.initial[cell]
            self.fields[cell] = field

    def placeholders(self, inputs: Inputs) -> dict[str, str]:
        """What an empty cell comes to. Of a driver that is left out, nothing is assumed."""
        assumed = _assumed(inputs, len(self.periods))
        return {
            cell: as_cell(self.schedule.uploaded(name, period))
            or (as_cell(assumed[name][period - self.periods[0]], 4) if name in assumed else "")
            for cell, (name, period) in self._cells.items()
        }

    def asked(self) -> Values:
        asked: dict[str, dict[int, float]] = {}
        for cell in self._typed:
            (name, period), value = self._cells[cell], self.cleaned_data[cell]
            asked.setdefault(name, {})[period] = np.nan if value is None else value
        return asked

    @property
    def headings(self) -> list[tuple[str, str, str]]:
        """The weekday if any, and the name in two lines."""
        timeline = self.task.cycle.dataset.timeline
        return [
            (weekday_of(timeline, period), *timeline.name(period).rpartition(" ")[::2])
            for period in self.periods
        ]

    @property
    def system(self) -> list[float]:
        return list(map(float, self.task.forecast.point[: len(self.periods)]))

    @property
    def digits(self) -> int:
        return max(len(row.last) for row in self.rows())

    def rows(self) -> Iterator[DriverRow]:
        inputs = self.task.inputs
        drivers, used = inputs.known.drivers, _assumed(inputs, 1)
        for name in self.task.cycle.drivers:
            past = drivers.get(name, np.empty(0))[: len(inputs.values)]
            past = past[np.isfinite(past)]
            ends = (past.min(), past.max()) if past.size else ()
            yield DriverRow(
                name,
                as_cell(past[-1]) if past.size else "–",
                " to ".join(dict.fromkeys(map(as_cell, ends))),
                name in used,
                [self[cell] for cell, (driver, _) in self._cells.items() if driver == name],
            )

    def problems(self) -> list[str]:
        cells = [self[name] for name in self.errors if name in self.fields]
        listed = [f"{cell.label}: {error}" for cell in cells for error in cell.errors]
        return [*map(str, self.non_field_errors()), *listed[:5]]
