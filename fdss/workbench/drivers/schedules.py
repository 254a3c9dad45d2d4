"""What holds for a series' drivers in the coming periods, and saving a person's own values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isclose, isnan

import numpy as np

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.events.drivers import plans_in
from fdss.forecasts.restating import forecast_again
from fdss.guidance.policy import NoteRule
from fdss.series.drivers import stored_drivers
from fdss.series.models import Cycle, History, Planned
from fdss.tables.reading import some_of
from fdss.workbench.adjusting.states import check_seen, locked, note_restated
from fdss.workbench.drivers.trials import Trial, Values
from fdss.workbench.knowledge.changes import Effect, effect_on
from fdss.workbench.task import Task
from forecasting.arrays import Floats

LONGEST_NOTE = 2_000


@dataclass(frozen=True)
class Schedule:
    history: History
    start: int  # As stored. A history that inherits another's starts earlier once it is loaded.
    drivers: dict[str, Floats]  # As uploaded.
    own: Values  # What people have planned over that.

    def uploaded(self, name: str, period: int) -> float:
        values, at = self.drivers.get(name, ()), period - self.start
        return float(values[at]) if 0 <= at < len(values) else np.nan

    def holding(self, name: str, period: int) -> float:
        return self.own.get(name, {}).get(period, self.uploaded(name, period))

    def changes(self, asked: Values) -> dict[str, dict[int, float]]:
        """What would then hold, where it differs. Asking for NaN goes back to the upload."""
        changes: dict[str, dict[int, float]] = {}
        for name, values in asked.items():
            for period, value in values.items():
                then = self.uploaded(name, period) if isnan(value) else value
                if not _is_same(then, self.holding(name, period)):
                    changes.setdefault(name, {})[period] = then
        return changes

    def first_unseen(self, changes: Values) -> str:
        """In words, a value that lies outside the history's, as one in the wrong unit would."""
        for name, values in changes.items():
            past = self.drivers.get(name, np.empty(0))[: len(self.history.values)]
            if (past := past[np.isfinite(past)]).size:
                low, high = past.min(), past.max()
                for value in values.values():
                    if value < low or value > high:
                        return f"{name} of {value:,.6g}, against {low:,.6g} to {high:,.6g}"
        return ""

    def rows(self, changes: Values, *, way: str, note: str, by: User) -> Iterator[Planned]:
        for name, values in changes.items():
            own = [
                np.nan if _is_same(value, self.uploaded(name, period)) else value
                for period, value in values.items()
            ]
            yield Planned(
                series_id=self.history.series_id,
                cycle_id=self.history.cycle_id,
                driver=name,
                periods=list(values),
                values=np.array(own),
                way=way,
                note=note,
                by=by,
            )


def _is_same(one: float, other: float) -> bool:
    return isclose(one, other, rel_tol=1e-12) or (isnan(one) and isnan(other))


def schedules_of(cycle: Cycle, histories: Sequence[History]) -> list[Schedule]:
    ids = [one.pk for one in histories]
    stored = stored_drivers(ids)
    starts = dict(History.objects.filter(pk__in=ids).values_list("pk", "start"))
    held = plans_in(cycle, [one.series_id for one in histories])
    return [
        Schedule(one, starts[one.pk], stored.get(one.pk, {}), held.get(one.series_id, {}))
        for one in histories
    ]


def schedule_of(task: Task) -> Schedule:
    return schedules_of(task.cycle, [task.history])[0]


def plan_for_one(task: Task, asked: Values, *, note: str, seen: int, by: User) -> Effect:
    with locked(task) as current:
        check_seen(current.state, seen, by)
        schedule = schedule_of(current)
        if not (changes := schedule.changes(asked)):
            raise InputError("Nothing has changed: these are the planned values already.")
        trial = Trial(current, changes)
        if refusal := trial.why_not(by):
            raise InputError(refusal)
        if trial.needs_note and not note.strip():
            is_upward = current.plan.stance.note is NoteRule.UPWARD
            which = "A plan that raises" if is_upward else "Every plan that moves"
            raise InputError(f"{which} this forecast needs a note: say what you know.")
        Planned.objects.bulk_create(schedule.rows(changes, way=Planned.Way.PAGE, note=note, by=by))
        flip = forecast_again(current.history, by)
        note_restated(current.cycle, [current.history.pk], by)
        effect = effect_on(current, flip)
        summary = (
            f"{current.history}: {_in_words(changes, current.cycle)}. {effect.forecast} {note}"
        )
        audit.record(by=by, action="values planned", summary=summary.strip())
    return effect


def _in_words(changes: Values, cycle: Cycle) -> str:
    return some_of(
        [
            f"{name} {'unplanned' if isnan(value) else f'{value:,.6g}'} "
            f"in {cycle.dataset.timeline.name(period)}"
            for name, values in changes.items()
            for period, value in values.items()
        ]
    )
