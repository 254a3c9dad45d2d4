from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render

from fdss.accounts.access import Request
from fdss.display.charts import Chart, Role, TimeAxis
from fdss.display.forms import errors_on, posted
from fdss.display.numbers import format_percent
from fdss.errors import InputError
from fdss.workbench.adjusting.adjustments import submit_adjustment
from fdss.workbench.adjusting.forms import ReasonForm
from fdss.workbench.decomposition.forms import SplitForm
from fdss.workbench.decomposition.splits import (
    decomposition_of,
    names_in,
    relevant_history,
    save_decomposition,
    worked_out,
)
from fdss.workbench.models import Adjustment, Decomposition
from fdss.workbench.task import Task, task_for
from fdss.workbench.views.actions import after_adjusting
from forecasting.decomposition_wording import CAUTION, reasons

KEYS_OFFERED = 1_000
SUGGESTED = ("source", "volume_key")  # By the link in an offer.


def decompose(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task, is_adopting = task_for(request.user, cycle_id, series_id), "adopt" in request.POST
    current = decomposition_of(task)
    form = SplitForm(
        None if is_adopting else posted(request),
        request.FILES or None,
        task=task,
        earlier=current,
        initial={name: request.GET[name] for name in SUGGESTED if name in request.GET},
    )
    adoption = ReasonForm(request.POST if is_adopting else None, version=task.state.version)
    if form.is_valid():
        with errors_on(form):
            split = form.split()
            split.by = request.user
            save_decomposition(task, split)
            query = request.GET.copy()
            for name in SUGGESTED:
                query.pop(name, None)
            return redirect(f"{request.path}?{query.urlencode()}".removesuffix("?"))
    if current and adoption.is_valid():
        with errors_on(adoption):
            numbers, seen = worked_out(task, current).recomposed, adoption.version_seen()
            proposal = adoption.proposal_of(numbers, Adjustment.Way.DECOMPOSITION)
            return after_adjusting(
                request, task, submit_adjustment(task, proposal, seen=seen, by=request.user)
            )
    others = task.cycle.dataset.series.exclude(pk=series_id).order_by("pk")
    context: dict[str, Any] = {
        "task": task,
        "cycle": task.cycle,
        "form": form,
        "adoption": adoption,
        "split": current,
        "keys": others.values_list("key", flat=True)[:KEYS_OFFERED],
        "section": "workbench:worklist",
    }
    try:
        context |= _shown(task, current) if current else {}
    except InputError as error:
        context["problem"] = error
    return render(request, "workbench/decomposition/decompose.html", context)


def _shown(task: Task, split: Decomposition) -> dict[str, Any]:
    made, names = worked_out(task, split), names_in(task, split)
    axis, ahead = TimeAxis(task.cycle.dataset.timeline), task.forecast.start
    start, total = ahead - len(made.rate), relevant_history(task).values[-len(made.rate) :]
    layout = axis.layout(start - 1, ahead + task.cycle.horizon + len(total) // 40)
    comparison = [
        axis.trace(Role.HISTORY, "History", start, total),
        axis.trace(Role.SYSTEM, "System forecast", ahead, task.forecast.point),
        axis.trace(Role.COMPONENT, "Direct", ahead, made.direct),
        axis.trace(Role.FINAL, "Recomposed", ahead, made.recomposed),
    ]
    scale = 100 if split.volume_is_total else 1  # A share is drawn in percent.
    parts = (total / made.rate, made.forecasts[1]), (scale * made.rate, scale * made.forecasts[2])
    volume, rate = (
        Chart(
            [
                axis.trace(Role.HISTORY, "History", start, past),
                axis.trace(Role.FINAL, "Forecast", ahead, future),
            ],
            layout=layout | {"showlegend": False},
        )
        for past, future in parts
    )
    return {
        "made": made,
        "names": names,
        "reasons": reasons(made, names),
        "caution": CAUTION,
        "sums": {
            "Recomposed": made.recomposed.sum(),
            "Direct": made.direct.sum(),
            "System forecast": task.forecast.point.sum(),
        },
        "past_errors": [
            format_percent(float(errors.mean()), 1)
            for errors in (made.recomposed_errors, made.errors[0])
            if errors.size
        ],
        "comparison": Chart(comparison, layout=layout),
        "volume": volume,
        "rate": rate,
    }
