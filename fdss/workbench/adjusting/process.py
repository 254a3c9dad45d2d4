"""The steps before a change to a complex series: for one, for a group, and in later cycles."""

from collections.abc import Sequence
from dataclasses import replace

from django.db import transaction
from django.db.models import QuerySet

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.complexity.statements import stated_in
from fdss.errors import InputError
from fdss.forecasts.models import SystemForecast
from fdss.guidance.plan import Step
from fdss.guidance.versions import policy_of, version_for
from fdss.jobs.models import Job
from fdss.jobs.services import batches
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle
from fdss.workbench.adjusting.states import locked
from fdss.workbench.knowledge import changes
from fdss.workbench.models import TaskState
from fdss.workbench.task import Task, task_of
from forecasting.knowledge import CausalForces
from scoring.label import Label

LOOKING = [
    Step.FEATURES,
    Step.METHODS,
]  # Stating the forces is taken by doing it, not by saying so.


def take_step(task: Task, step: Step) -> None:
    with locked(task) as current:
        following = current.plan.next_step
        if following is None or step not in current.plan.steps_left:
            return
        if step is not following or step not in LOOKING:
            raise InputError(f"First {following.instruction.lower()}.")
        current.state.steps_taken.append(step)
        current.state.save()


@transaction.atomic
def look_and_state(task: Task, forces: str, *, by: User) -> changes.Effect:
    """The first two steps, which one panel shows in their order."""
    take_step(task, Step.FEATURES)
    return changes.state(task_of(task.history), {"causal_forces": forces}, by=by)


def take_every_step(task: Task, forces: CausalForces, *, by: User) -> Task:
    """Returns the task as it then is."""
    look_and_state(task, forces, by=by)
    take_step(task, Step.METHODS)
    return task_of(task.history)


def as_if_stepped(task: Task, forces: CausalForces) -> Task:
    """For a preview. Its forecast is still the one from before the forces were stated."""
    task.state.steps_taken = LOOKING
    stated = {**task.inputs.stated, "causal_forces": forces}
    return replace(task, inputs=replace(task.inputs, stated=stated))


def with_steps(cycle: Cycle, rows: QuerySet[SystemForecast]) -> QuerySet[SystemForecast]:
    """Those whose label calls for steps, whether or not they are done."""
    policy = policy_of(version_for(cycle))
    return rows.filter(label__in=[label for label in Label if policy.stance(label).ordered_steps])


@transaction.atomic
def take_steps_for_group(
    cycle: Cycle, rows: QuerySet[SystemForecast], forces: CausalForces, *, by: User
) -> Job | None:
    """Forces that someone has stated for a series stay. Returns the job that forecasts again."""
    lock_open_cycle(cycle)
    series = dict(with_steps(cycle, rows).values_list("pk", "history__series"))
    unstated: list[int] = []
    for ids in batches(list(series), 5_000):
        TaskState.objects.bulk_create(
            [TaskState(pk=one, cycle=cycle) for one in ids], ignore_conflicts=True
        )
        states = TaskState.objects.filter(pk__in=ids)
        states.update(steps_taken=LOOKING)
        states.filter(history__forecast__label=Label.COMPLEX).update(kept_label=Label.COMPLEX)
        stated = stated_in(cycle, [series[one] for one in ids])
        unstated += [series[one] for one in ids if "causal_forces" not in stated[series[one]]]
    audit.record(by=by, action="steps taken", summary=f"{len(series):,} series in {cycle}")
    if not unstated:
        return None
    return changes.state_for_each(
        cycle, {one: {"causal_forces": forces} for one in unstated}, by=by
    )


def hold_steps(cycle: Cycle, last: Cycle) -> None:
    """When a cycle opens, after its adjustments have been carried."""
    ids = dict(cycle.histories.values_list("series", "pk"))
    stepped = last.states.exclude(steps_taken=[], steps_held=[]).filter(
        history__score__isnull=False
    )
    for batch in batches(list(stepped.values_list("pk", flat=True)), 1_000):
        TaskState.objects.bulk_create(
            _held(cycle, ids, batch),
            update_conflicts=True,
            unique_fields=["history"],
            update_fields=["steps_held", "signs_seen"],
        )


def _held(cycle: Cycle, ids: dict[int, int], batch: Sequence[int]) -> list[TaskState]:
    held = []
    states = TaskState.objects.filter(pk__in=batch).select_related("history__score")
    for old in states.defer("history__values"):
        steps, seen, features = old.steps_held, old.signs_seen, old.history.score.features
        if old.steps_taken:
            steps, seen = sorted(old.steps_done(features)), sorted(features.signs_of_trouble)
        if own := ids.get(old.history.series_id):
            held.append(TaskState(pk=own, cycle=cycle, steps_held=steps, signs_seen=seen))
    return held
