"""Adding, replacing and ending products. Each is held to the plan of the series that it touches."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from django.db import transaction
from django.db.models import F

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.events.models import ProductPlan
from fdss.events.products import plans_in
from fdss.forecasts.results import recount
from fdss.forecasts.runs import rerun
from fdss.jobs.models import Job
from fdss.series.attributes import refresh_filters
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Attribute, Cycle, History
from fdss.series.naming import check_free, respelled
from fdss.tables.reading import some_of
from fdss.workbench.adjusting.states import locked, note_restated
from fdss.workbench.products.checks import (
    check_end,
    check_lineage,
    check_period,
    check_steps,
    sales_of,
)
from fdss.workbench.products.keys import Keys
from fdss.workbench.products.leftovers import drop_leftovers
from fdss.workbench.task import Task, task_of, tasks_in


@dataclass(frozen=True)
class Launch:
    key: str  # A new name, or that of a series with too little history of its own.
    like_keys: Sequence[str]
    period: int
    note: str
    scale: float = 1.0
    ramp: int = 1
    succeeds: bool = False
    everywhere: bool = False  # For each series whose name has the same parts as the first like's.
    drops_leftovers: bool = False


@transaction.atomic
def launch_product(cycle: Cycle, launch: Launch, *, by: User) -> Job:
    lock_open_cycle(cycle)
    if not launch.like_keys or not launch.note.strip():
        raise InputError("Name a series that it is like, and say in a note what you know.")
    if launch.succeeds and len(launch.like_keys) > 1:
        raise InputError("A product replaces one other. To be like several, add it beside them.")
    keys = Keys(cycle)
    named = list(dict.fromkeys(map(keys.needed, launch.like_keys)))
    first = [keys.new(launch.key, named[0]), *named]
    touched, histories = [], []
    for key, *like_keys in keys.everywhere(first) if launch.everywhere else [first]:
        likes = tasks_in(cycle, cycle.forecasts.filter(history__series__key__in=like_keys))
        likes.sort(key=lambda like: like_keys.index(like.series.key))
        _check_likes(likes, launch, by)
        histories.append(history := _history_named(cycle, key, likes[0]))
        check_lineage(history, likes)
        if key == first[0]:  # Elsewhere, the same product may have come sooner.
            check_period(history, launch.period, succeeds=launch.succeeds)
        if hasattr(history, "forecast") and sales_of(history):
            check_steps(task_of(history))
        _plan(history, likes, launch, by)
        touched += [history.pk, *(like.history.pk for like in likes if launch.succeeds)]
    refresh_filters(cycle.dataset)
    verb, others = "replaces" if launch.succeeds else "is like", ", ".join(first[1:])
    summary = f"{len(histories):,} series in {cycle}: {first[0]} {verb} {others}. {launch.note}"
    audit.record(by=by, action="product planned", summary=summary)
    note_restated(cycle, touched, by, for_all=True)
    return _forecast_again(cycle, touched, histories[0], by, with_totals=True)


def set_end(task: Task, period: int | None, note: str, *, by: User, drops_leftovers: bool) -> Job:
    """`period` is the last in which it sells. None lets it sell on."""
    with locked(task) as current:
        cycle, history = current.cycle, current.history
        if not note.strip():
            raise InputError("Say in a note what you know.")
        check_steps(current)
        if period is not None and not by.can_manage:
            raise InputError("Only a manager can end a series. Adjust it to zero to ask for that.")
        if period is not None:
            check_end(current, period)
            drop_leftovers(current, period, note, by, is_agreed=drops_leftovers)
        _end(current, period, note, by)
        when = "never" if period is None else cycle.dataset.timeline.name(period)
        audit.record(by=by, action="product ended", summary=f"{history}: {when}. {note}")
        note_restated(cycle, [history.pk], by)
        return _forecast_again(cycle, [history.pk], history, by, with_totals=False)


def withdraw_launch(task: Task, *, by: User) -> Job:
    """A product that has never sold leaves the cycle. One that has goes on by its own history."""
    with locked(task) as current:
        cycle, history, series = current.cycle, current.history, current.series
        plans = plans_in(cycle)
        if (plan := plans.get(series.pk)) is None or not plan.likes:
            raise InputError(f"{series} has no launch to withdraw.")
        if not by.can_manage and (plan.by_id != by.pk or history.adjustments.exists()):
            raise InputError(
                "Only a manager can withdraw a colleague's launch, or one that has been adjusted."
            )
        if plan.succeeds:
            _let_sell_on(cycle, plan, plan.note, by)
        ProductPlan.objects.create(
            series=series, cycle=cycle, last_period=plan.last_period, note=plan.note, by=by
        )
        audit.record(by=by, action="product withdrawn", summary=str(history))
        old = cycle.histories.filter(series__in=plan.likes if plan.succeeds else [])
        touched = list(old.values_list("pk", flat=True))
        if sales_of(history):
            check_steps(current)
            touched.append(history.pk)
        else:
            _remove(history, [pk for pk, one in plans.items() if series.pk in one.likes])
        note_restated(cycle, touched, by, for_all=True)
        return _forecast_again(cycle, touched, cycle, by, with_totals=True)


def _remove(history: History, followers: list[int]) -> None:
    cycle = history.cycle
    if others := list(cycle.dataset.series.filter(pk__in=followers)):
        raise InputError(f"Its history is lent to {some_of(others)}. Change that launch first.")
    History.objects.filter(pk=history.pk).delete()
    cycle.dataset.series.filter(pk=history.series_id, histories=None).delete()
    Cycle.objects.filter(pk=cycle.pk).update(size=F("size") - 1)
    recount(cycle)
    refresh_filters(cycle.dataset)


def _check_likes(likes: list[Task], launch: Launch, by: User) -> None:
    if not likes:
        raise InputError("The series that it is like have no forecast yet.")
    if launch.succeeds and not (launch.everywhere and by.can_manage):
        check_steps(likes[0])
    point = sum(like.forecast.point.sum() for like in likes)
    low, high = np.sum(
        [like.forecast.intervals[like.plan.stance.bounds] for like in likes], axis=(0, 2)
    )
    is_beyond = launch.scale * point > high or (launch.succeeds and launch.scale * point < low)
    if is_beyond and not by.can_manage:
        raise InputError(
            f"At {launch.scale:.0%} it is beyond the approval limits of {likes[0].series}, so it "
            "takes a manager. Or add it at 100%, and ask for the rest as an adjustment."
        )


def _history_named(cycle: Cycle, key: str, like: Task) -> History:
    """A new series has sold nothing up to the origin, and has its first like's attributes."""
    if history := cycle.histories.filter(series__key=key).first():
        return history
    dataset = cycle.dataset
    if (series := dataset.series.filter(key=key).first()) is None:  # Or an earlier cycle had it.
        check_free(dataset, key)
        series = dataset.series.create(key=key)
        own = {one.name: one.value for one in like.series.attributes.all()}
        Attribute.objects.bulk_create(
            Attribute(dataset=dataset, series=series, name=name, value=value)
            for name, value in respelled(own, like.series.key, key).items()
        )
    Cycle.objects.filter(pk=cycle.pk).update(size=F("size") + 1)
    return cycle.histories.create(series=series, start=cycle.origin, values=np.zeros(1))


def _plan(history: History, likes: list[Task], launch: Launch, by: User) -> None:
    cycle, ids = history.cycle, [like.series.pk for like in likes]
    before = plans_in(cycle, [history.series_id]).get(history.series_id)
    if before and before.succeeds:
        _let_sell_on(cycle, before, launch.note, by)
    ProductPlan.objects.create(
        series=history.series,
        cycle=cycle,
        likes=ids,
        scale=launch.scale,
        succeeds=launch.succeeds,
        launch=launch.period,
        ramp=1 if launch.succeeds else launch.ramp,
        last_period=before.last_period if before else None,
        note=launch.note,
        by=by,
    )
    if launch.succeeds:
        last = launch.period - 1
        drop_leftovers(likes[0], last, launch.note, by, is_agreed=launch.drops_leftovers)
        _end(likes[0], last, launch.note, by)


def _let_sell_on(cycle: Cycle, succession: ProductPlan, note: str, by: User) -> None:
    """The product that a changed plan no longer replaces."""
    for task in tasks_in(cycle, cycle.forecasts.filter(history__series__in=succession.likes)):
        _end(task, None, note, by)


def _end(task: Task, last_period: int | None, note: str, by: User) -> None:
    own = plans_in(task.cycle, [task.series.pk]).get(task.series.pk)
    plan = own or ProductPlan(series=task.series)
    plan.pk, plan._state.adding = None, True
    plan.cycle, plan.last_period, plan.note, plan.by = task.cycle, last_period, note, by
    plan.save()


def _forecast_again(
    cycle: Cycle, ids: list[int], shown: History | Cycle, by: User, *, with_totals: bool
) -> Job:
    """With every other product that has a plan, since one may depend on another."""
    cycle.refresh_from_db(fields=["size"])
    planned = cycle.histories.filter(series__plans__isnull=False).values_list("pk", flat=True)
    title = f"Forecasting {shown.series if isinstance(shown, History) else shown}"
    job = rerun(cycle, sorted({*ids, *planned}), title=title, by=by, with_totals=with_totals)
    job.result_url = shown.get_absolute_url()
    job.save(update_fields=["result_url"])
    return job
