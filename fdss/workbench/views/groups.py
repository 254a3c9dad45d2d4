from typing import Any

import numpy as np
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fdss.accounts.access import Request
from fdss.complexity.statements import normalised
from fdss.display.charts import Chart, Role, TimeAxis, Trace
from fdss.display.forms import errors_on, posted
from fdss.display.numbers import format_number
from fdss.series.access import cycle_for
from fdss.series.models import Cycle
from fdss.workbench.forms import GroupForm
from fdss.workbench.groups import MOST_SERIES, Group, change_total, group_of
from fdss.workbench.knowledge import state_for_each
from fdss.workbench.knowledge_forms import ForcesForm, KnowledgeForm
from fdss.workbench.process import take_steps_for_group, with_steps
from fdss.workbench.step_panels import group_panel
from fdss.workbench.worklist import Selection


def total(request: Request, cycle_id: int) -> HttpResponse:
    cycle, selection = cycle_for(request.user, cycle_id), Selection.from_query(request.GET)
    context, group = _shared(cycle, selection), group_of(cycle, selection)
    if group is None:
        return render(request, "workbench/group_total.html", context | {"most": MOST_SERIES})
    form = GroupForm(posted(request), group=group)
    shares, is_previewed = group.shares(form.locked()), False
    if form.is_valid():
        with errors_on(form):
            if "apply" in request.POST:
                seen = form.version_seen()
                shares = change_total(
                    cycle, selection, form.total(), form.locked(), seen=seen, by=request.user
                )
                waiting = sum(share.needs_manager for share in shares)
                changed = sum(bool(share.proposal) for share in shares) - waiting
                messages.success(
                    request, f"{changed} series changed, and {waiting} sent to a manager."
                )
                return redirect(request.get_full_path())
            shares, is_previewed = group.spread(form.total(), form.locked()), True
    context |= {
        "group": group,
        "form": form,
        "shares": shares,
        "locked": form.locked(),
        "is_previewed": is_previewed,
        "waiting": sum(share.needs_manager for share in shares),
        "decimals": group.decimals,
        "digits": len(format_number(group.final.max())),
        "total_chart": _chart(cycle, group),
    }
    return render(request, "workbench/group_total.html", context)


def knowledge(request: Request, cycle_id: int) -> HttpResponse:
    cycle, selection = cycle_for(request.user, cycle_id), Selection.from_query(request.GET)
    form = KnowledgeForm(posted(request), empty="Leave as it is")
    if form.is_valid():
        with errors_on(form):
            given = {name: value for name, value in form.stated().items() if value}
            ids = selection.of(cycle).values_list("history__series", flat=True)
            by_series = dict.fromkeys(ids, normalised(given, cycle.dataset.timeline))
            return redirect(state_for_each(cycle, by_series, by=request.user))
    context = _shared(cycle, selection) | {"knowledge_form": form}
    return render(request, "workbench/group_knowledge.html", context)


def steps(request: Request, cycle_id: int) -> HttpResponse:
    cycle, selection = cycle_for(request.user, cycle_id), Selection.from_query(request.GET)
    form, rows = ForcesForm(posted(request)), with_steps(cycle, selection.of(cycle))
    if form.is_valid():
        with errors_on(form):
            job = take_steps_for_group(cycle, rows, form.cleaned_data["forces"], by=request.user)
            messages.success(request, "The steps are taken for every series in the group.")
            return redirect(job or cycle.get_absolute_url() + selection.query)
    context = _shared(cycle, selection) | {"form": form} | group_panel(cycle, rows)
    return render(request, "workbench/group_steps.html", context)


def _shared(cycle: Cycle, selection: Selection) -> dict[str, Any]:
    count = selection.of(cycle).count()
    return {"cycle": cycle, "selection": selection, "count": count, "section": "workbench:worklist"}


def _chart(cycle: Cycle, group: Group) -> Chart:
    """Periods before a series began, or that it lacks, add nothing to the total."""
    first = max(min(task.history.start for task in group.tasks), cycle.origin - 5 * cycle.horizon)
    past = np.zeros(cycle.origin + 1 - first)
    for task in group.tasks:
        values = np.nan_to_num(task.history.values[max(first - task.history.start, 0) :])
        at = max(task.history.start - first, 0)
        past[at : at + len(values)] += values
    axis, start = TimeAxis(cycle.dataset.timeline), cycle.origin + 1
    traces = [
        axis.trace(Role.HISTORY, "History", first, past),
        axis.trace(Role.SYSTEM, "Total now", start, group.final),
        Trace(Role.FINAL, "New total", axis.along(start, cycle.horizon), ()),
    ]
    return Chart(traces, layout=axis.layout(first - 1, start + cycle.horizon))
