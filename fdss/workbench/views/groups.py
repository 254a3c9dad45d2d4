from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fdss.accounts.access import Request
from fdss.complexity.statements import normalised
from fdss.display.forms import errors_on, posted
from fdss.series.access import cycle_for
from fdss.series.models import Cycle
from fdss.workbench.adjusting.process import take_steps_for_group, with_steps
from fdss.workbench.knowledge.changes import state_for_each
from fdss.workbench.knowledge.forms import ForcesForm, KnowledgeForm
from fdss.workbench.page.step_panels import group_panel
from fdss.workbench.worklist.selection import Selection


def knowledge(request: Request, cycle_id: int) -> HttpResponse:
    cycle, selection = cycle_for(request.user, cycle_id), Selection.from_query(request.GET)
    form = KnowledgeForm(posted(request), empty="Leave as it is")
    if form.is_valid():
        with errors_on(form):
            given = {name: value for name, value in form.stated().items() if value}
            ids = selection.of(cycle).values_list("history__series", flat=True)
            by_series = dict.fromkeys(ids, normalised(given, cycle.dataset.timeline))
            return redirect(state_for_each(cycle, by_series, by=request.user))
    context = about_group(cycle, selection) | {"knowledge_form": form}
    return render(request, "workbench/knowledge/group_knowledge.html", context)


def steps(request: Request, cycle_id: int) -> HttpResponse:
    cycle, selection = cycle_for(request.user, cycle_id), Selection.from_query(request.GET)
    form, rows = ForcesForm(posted(request)), with_steps(cycle, selection.of(cycle))
    if form.is_valid():
        with errors_on(form):
            job = take_steps_for_group(cycle, rows, form.cleaned_data["forces"], by=request.user)
            messages.success(request, "The steps are taken for every series in the group.")
            return redirect(job or cycle.get_absolute_url() + selection.query)
    context = about_group(cycle, selection) | {"form": form} | group_panel(cycle, rows)
    return render(request, "workbench/adjusting/group_steps.html", context)


def about_group(cycle: Cycle, selection: Selection) -> dict[str, Any]:
    count = selection.of(cycle).count()
    return {"cycle": cycle, "selection": selection, "count": count, "section": "workbench:worklist"}
