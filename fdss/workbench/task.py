"""One series in one cycle, as a forecaster meets it: its forecast, its state and its plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from django.db.models import Prefetch, QuerySet
from django.http import Http404

from fdss.accounts.models import User
from fdss.complexity.inputs import Inputs, inputs_for
from fdss.display.numbers import decimals_for, format_percent
from fdss.forecasts.benchmarks import Record, latest_benchmark, records_in
from fdss.forecasts.models import SystemForecast
from fdss.guidance.advice import Advice, advise
from fdss.guidance.change import Change
from fdss.guidance.models import PolicyVersion
from fdss.guidance.plan import Facts, Plan, Step, plan_for
from fdss.guidance.promotions import NO_PROMOTIONS, Promotions
from fdss.guidance.track_record import Experience
from fdss.guidance.versions import policy_of, version_for
from fdss.series.access import cycle_for
from fdss.series.attributes import attributes_as_of
from fdss.series.models import Cycle, History, Series
from fdss.workbench.adjusting.attributions import Attribution, by_period
from fdss.workbench.adjusting.promotions import promotions_of
from fdss.workbench.models import Adjustment, Reason, TaskState
from fdss.workbench.surroundings import Surroundings
from forecasting.arrays import Bools, Floats
from forecasting.knowledge import CausalForces
from scoring.label import Label


@dataclass(frozen=True)
class Task:
    forecast: SystemForecast
    inputs: Inputs
    state: TaskState
    label: Label
    policy_version: PolicyVersion | None
    records: dict[str, Record]  # Each method's, on this dataset's series with the same label.
    around: Surroundings

    def get_absolute_url(self) -> str:
        return self.history.get_absolute_url()

    @property
    def history(self) -> History:
        return self.forecast.history

    @property
    def cycle(self) -> Cycle:
        return self.forecast.cycle

    @property
    def series(self) -> Series:
        return self.history.series

    @cached_property
    def latest_history(self) -> History:
        """With the actuals that have come since. An open cycle is its dataset's latest."""
        return self.history if self.cycle.is_open else self.series.histories.latest("cycle__number")

    @property
    def description(self) -> str:
        """A word speaks for itself, and a number needs its heading."""
        given = [one for one in self.series.attributes.all() if one.value]
        return " · ".join(
            one.value if any(map(str.isalpha, one.value)) else str(one) for one in given
        )

    @property
    def is_stale(self) -> bool:
        return self.history.end < self.cycle.origin

    @property
    def has_ended(self) -> bool:
        return self.forecast.method == "ended" if self.cycle.thinned_at else self.inputs.has_ended

    @property
    def last_period_name(self) -> str:
        return self.cycle.dataset.timeline.name(self.history.end)

    @cached_property
    def decimals(self) -> int:
        point = self.forecast.point
        return decimals_for(point) if (point % 1).any() else 0

    @property
    def numbers(self) -> Floats:
        """The person's numbers that stand, and NaN where the system's do."""
        return self._numbers_of(self.state.standing)

    @property
    def draft(self) -> Floats:
        """The same with a waiting request's numbers. The next change starts from these."""
        return self._numbers_of(self.state.waiting or self.state.standing)

    def _numbers_of(self, made: Adjustment | None) -> Floats:
        start, count = self.forecast.start, len(self.forecast.point)
        return made.over(start, count) if made else np.full(count, np.nan)

    @property
    def requested(self) -> Bools:
        """The periods that a waiting request would change."""
        changed: Bools = self.forecast.overlaid(self.draft) != self.final
        return changed

    @property
    def attributions(self) -> dict[int, Attribution]:
        """Of the numbers that stand, by period."""
        return by_period(self.state.standing.attributions if self.state.standing else None)

    @property
    def reason_to_keep(self) -> Reason:
        """That of the standing adjustment or, if it has been retired, one that is in use."""
        assert self.state.standing
        own = self.state.standing.reason
        return next((one for one in (own, *self.around.reasons.values()) if one.is_active), own)

    @property
    def share(self) -> float | None:
        return share_of(self.numbers, self.forecast.point)

    @property
    def final(self) -> Floats:
        return self.forecast.overlaid(self.numbers)

    @property
    def adjustment(self) -> float:
        """What people have added over the whole horizon."""
        return float(np.nansum(self.numbers - self.forecast.point))

    @property
    def adjustment_share(self) -> float | None:
        return part_of_final(self.adjustment, float(self.final.sum()))

    @cached_property
    def plan(self) -> Plan:
        forces = self.inputs.stated.get("causal_forces")
        facts = Facts(
            label=self.label,
            forces=CausalForces(forces) if forces else None,
            steps_taken=frozenset(map(Step, self.state.steps_done(self.forecast.score.features))),
            losing_methods={
                name: f"Its error was {format_percent(record.against_system)} above the system "
                f"forecast's on {record.series} {self.label} series of this dataset."
                for name, record in self.records.items()
                if record.keeps_losing
            },
        )
        return plan_for(facts, policy_of(self.policy_version))

    def change_to(self, numbers: Floats) -> Change:
        made = self.forecast
        parts = made.period_names, made.point, made.intervals, self.numbers, numbers
        change = Change(*parts, is_solo=self.cycle.is_solo)
        if change.outside(self.plan.stance.bounds).any():  # Only then is the total worth a query.
            return replace(change, immaterial=self.around.immaterial)
        return change

    def advice_on(self, numbers: Floats, by: User, reason: Reason | None = None) -> list[Advice]:
        why = (reason.pk, reason.name) if reason else None
        experience = Experience(self.around.record, by.pk, why)
        features, is_firm = self.forecast.score.features, bool(reason and reason.is_firm_fact)
        change = self.change_to(numbers)
        known = self._promotions(change, reason)
        return advise(self.plan, change, features, experience, is_firm=is_firm, promotions=known)

    def _promotions(self, change: Change, reason: Reason | None) -> Promotions:
        foresight = self.inputs.foresight
        if not (change.departure.any() and foresight and (learned := self.around.learned)):
            return NO_PROMOTIONS
        return promotions_of(
            self.cycle,
            learned,
            change,
            reason,
            rows=self.forecast.effects,
            events=foresight.events_of(self.history),
            groups=self.inputs.known.groups,
        )


def share_of(numbers: Floats, system: Floats) -> float | None:
    """The net change from the system forecast, over the periods that have a number."""
    given = np.isfinite(numbers - system)
    base = np.abs(system[given]).sum()
    return float((numbers - system)[given].sum() / base) if base else None


def part_of_final(adjustment: float, final: float) -> float | None:
    """Without a sign, which the amount beside it has."""
    return abs(adjustment / final) if final else None


def tasks_in(cycle: Cycle, forecasts: QuerySet[SystemForecast]) -> list[Task]:
    """In the same few queries, however many there are."""
    state = ("standing__reason", "waiting__reason", "waiting__by", "changed_by")
    related = ("series", "score", "offer", *(f"state__{name}" for name in state))
    rows = list(
        forecasts.select_related(*(f"history__{name}" for name in related)).prefetch_related(
            Prefetch("history__series__attributes", attributes_as_of(cycle)),
            "history__score__version",
        )
    )
    for forecast in rows:
        forecast.cycle = forecast.history.cycle = cycle
    version, benchmark = version_for(cycle), latest_benchmark(cycle.dataset)
    records = {label: records_in(benchmark.tallies if benchmark else {}, label) for label in Label}
    around = Surroundings(cycle)
    return [
        Task(
            forecast,
            inputs,
            own := getattr(forecast.history, "state", None)
            or TaskState(pk=forecast.pk, cycle=cycle),
            label := Label(own.kept_label or forecast.label),
            version,
            records[label],
            around,
        )
        for forecast, inputs in zip(
            rows, inputs_for(cycle, [row.history for row in rows]), strict=True
        )
    ]


def tasks_with(cycle: Cycle, ids: Sequence[int]) -> list[Task]:
    """By the ids of their histories, and in that order."""
    places = {one: place for place, one in enumerate(ids)}
    tasks = tasks_in(cycle, SystemForecast.objects.filter(pk__in=ids))
    return sorted(tasks, key=lambda task: places[task.history.pk])


def task_of(history: History) -> Task:
    (task,) = tasks_in(history.cycle, SystemForecast.objects.filter(pk=history.pk))
    return task


def task_for(user: User, cycle_id: int, series_id: int) -> Task:
    return task_in(cycle_for(user, cycle_id), series_id)


def task_in(cycle: Cycle, series_id: int) -> Task:
    if tasks := tasks_with(cycle, [one.pk for one in cycle.histories.filter(series=series_id)]):
        return tasks[0]
    raise Http404
