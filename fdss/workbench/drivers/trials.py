"""A series' forecast under planned values that are not saved, and what saving them would need."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fdss.accounts.models import User
from fdss.complexity.inputs import Inputs
from fdss.errors import InputError
from fdss.forecasts.models import SystemForecast
from fdss.forecasts.pulling import pull_as_before
from fdss.forecasts.restating import effect_in_words
from fdss.forecasts.results import compute_results
from fdss.guidance.change import Change
from fdss.guidance.verdict import needs_note
from fdss.workbench.task import Task
from forecasting.arrays import Bools, window
from forecasting.context import Context

Values = Mapping[str, Mapping[int, float]]  # By driver and period.


@dataclass(frozen=True)
class _Supposed(Inputs):
    supposed: Values = field(default_factory=dict)

    @property
    def context(self) -> Context:
        stored = super().context
        drivers = dict(stored.known.drivers)
        for name, values in self.supposed.items():
            given = drivers.get(name, np.empty(0))
            drivers[name] = window(0, given, 0, max(len(given), max(values) + 1 - stored.start))
            drivers[name][np.array(list(values)) - stored.start] = list(values.values())
        return replace(stored, known=replace(stored.known, drivers=drivers))


@dataclass(frozen=True)
class Trial:
    task: Task
    values: Values  # Only those that change. NaN leaves a period without a planned value.

    @cached_property
    def inputs(self) -> Inputs:
        return self._supposing(self.values)

    @cached_property
    def forecast(self) -> SystemForecast:
        return self._forecast_from(self.inputs) if self.values else self.task.forecast

    @property
    def in_words(self) -> str:
        totals = self.task.forecast.total, self.forecast.total
        said = effect_in_words("The system", *totals, self.task.cycle)
        return said.replace(" went from ", " would go from ").replace(
            " stays at ", " would stay at "
        )

    @property
    def adjusted_periods(self) -> list[int]:
        """Where a person's number stands, the final forecast does not follow."""
        is_hidden = np.isfinite(self.task.numbers) & (self._change.departure != 0)
        return [self.forecast.start + offset for offset in np.flatnonzero(is_hidden).tolist()]

    @property
    def needs_note(self) -> bool:
        return bool(needs_note(self.task.plan.stance, self._change).any())

    def why_not(self, by: User) -> str:
        """Why this person cannot save them, whatever the note."""
        if step := self.task.plan.next_step:
            return f"This series is taken step by step. First {step.instruction.lower()}."
        return "" if by.can_manage else self.beyond_limits

    @cached_property
    def beyond_limits(self) -> str:
        """Within the history's range the size is the data's. Outside it, it is a person's."""
        made, name_of = self.task.forecast, self.task.cycle.dataset.timeline.name
        for name, period, value in self.unseen:
            offset = period - made.start
            if offset >= len(made.point):
                why = "it lies too far ahead to be held against the approval limits"
            elif self._for_a_manager[
                offset : offset + 2
            ].any():  # An effect may carry into the next.
                why = "it takes the forecast beyond the approval limits"
            else:
                continue
            low, high = self._ranges[name]
            seen = (
                f"the history's {low:,.6g} to {high:,.6g}"
                if low < high
                else "anything in the history"
            )
            return (
                f"“{name}” of {value:,.6g} in {name_of(period)} is outside {seen}, and {why}. "
                "A manager can save it, or you can ask for the number as an adjustment."
            )
        return ""

    @cached_property
    def unseen(self) -> list[tuple[str, int, float]]:
        return [
            (name, period, value)
            for name, values in self.values.items()
            for low, high in [self._ranges[name]]
            for period, value in values.items()
            if not (np.isnan(value) or low <= value <= high)
        ]

    @cached_property
    def _ranges(self) -> dict[str, tuple[float, float]]:
        inputs, ranges = self.task.inputs, {}
        drivers = inputs.known.drivers
        for name in self.values:
            past = drivers.get(name, np.empty(0))[: len(inputs.values)]
            past = past[np.isfinite(past)]
            ranges[name] = (float(past.min()), float(past.max())) if past.size else (np.nan, np.nan)
        return ranges

    @cached_property
    def _for_a_manager(self) -> Bools:
        """Also against the nearest values ever seen, or small steps would add up to any size."""
        nearest = {
            name: {at: float(np.clip(one, *self._ranges[name])) for at, one in values.items()}
            for name, values in self.values.items()
        }
        changes = self._change, self._against(self._forecast_from(self._supposing(nearest)))
        bounds, immaterial = self.task.plan.stance.bounds, self.task.around.immaterial
        beyond = [replace(one, immaterial=immaterial).for_a_manager(bounds) for one in changes]
        return beyond[0] | beyond[1]

    @cached_property
    def _change(self) -> Change:
        return self._against(self.task.forecast)

    def _against(self, made: SystemForecast) -> Change:
        point, none = self.forecast.point, np.full(len(made.point), np.nan)
        moved = np.where(np.isclose(point, made.point, rtol=1e-6), np.nan, point)
        return Change(made.period_names, made.point, made.intervals, none, moved)

    def _supposing(self, values: Values) -> Inputs:
        stored = self.task.inputs
        parts = {name: getattr(stored, name) for name in Inputs.__dataclass_fields__}
        history = copy(stored.history)  # Forecasting hangs a new score and forecast on it.
        return _Supposed(**parts | {"history": history, "supposed": values})

    def _forecast_from(self, inputs: Inputs) -> SystemForecast:
        results = compute_results(self.task.cycle, [inputs])
        if results.failures:
            raise InputError(f"With that, there is no forecast. {results.failures.popitem()[1]}")
        if self.task.cycle.dataset.reconciles:
            pull_as_before(results.forecasts)
        return results.forecasts[0]
