from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import urlencode

from fdss.accounts.access import Request
from fdss.display.forms import errors_on, posted
from fdss.events.products import plans_in
from fdss.series.access import cycle_for
from fdss.series.models import Cycle
from fdss.series.naming import rename
from fdss.tables.columns.keys import KEY_JOINT
from fdss.workbench.products.changes import launch_product, set_end, withdraw_launch
from fdss.workbench.products.forms import EndForm, LaunchForm, RenameForm
from fdss.workbench.task import Task, task_for, tasks_in

LISTED = 200


def products(request: Request, cycle_id: int) -> HttpResponse:
    """The address may fill the form in."""
    cycle = cycle_for(request.user, cycle_id)
    has_parts = KEY_JOINT in cycle.histories.values_list("series__key", flat=True)[0]
    form = LaunchForm(posted(request), cycle=cycle, has_parts=has_parts, initial=request.GET.dict())
    if form.is_valid():
        with form.saving():
            return redirect(launch_product(cycle, form.launch(), by=request.user))
    context = {
        "cycle": cycle,
        "form": form,
        "planned": _planned(cycle),
        "section": "workbench:worklist",
    }
    return render(request, "workbench/products/products.html", context)


def product(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task, given = task_for(request.user, cycle_id, series_id), request.POST
    if "withdraw" in given:
        return redirect(withdraw_launch(task, by=request.user))
    cycle, own = task.cycle, _as_typed(task)
    ending = EndForm(
        given if "end-note" in given else None, cycle=cycle, initial={"period": own.pop("end", "")}
    )
    naming = RenameForm(given if "new_key" in given else None, initial={"new_key": task.series.key})
    if ending.is_valid():
        with ending.saving():
            return redirect(set_end(task, **ending.cleaned_data, by=request.user))
    if naming.is_valid():
        with errors_on(naming):
            rename(cycle, task.series, naming.cleaned_data["new_key"], by=request.user)
            messages.success(request, f"The series is now called {task.series}.")
            return redirect(task.history)
    context = {
        "cycle": cycle,
        "task": task,
        "ending": ending,
        "naming": naming,
        "own": urlencode(own),
        "in_words": task.inputs.product and task.inputs.product.in_words(cycle),
        "section": "workbench:worklist",
    }
    return render(request, "workbench/products/product.html", context)


def _planned(cycle: Cycle) -> list[tuple[Task, str]]:
    latest = list(plans_in(cycle))[-LISTED:]
    tasks = tasks_in(cycle, cycle.forecasts.filter(history__series__in=latest).order_by("-pk"))
    return [(task, task.inputs.product.in_words(cycle)) for task in tasks if task.inputs.product]


def _as_typed(task: Task) -> dict[str, Any]:
    """Its plan, in the words of the forms."""
    product, name = task.inputs.product, task.cycle.dataset.timeline.name
    if product is None:
        return {}
    plan = product.plan
    typed: dict[str, Any] = {} if plan.last_period is None else {"end": name(plan.last_period)}
    if plan.launch is None:
        return typed
    return typed | {
        "key": task.series.key,
        "likes": "\n".join(product.like_keys),
        "relation": "succeeds" if plan.succeeds else "like",
        "period": name(plan.launch),
        "scale": f"{100 * plan.scale:g}",
        "ramp": plan.ramp,
    }
