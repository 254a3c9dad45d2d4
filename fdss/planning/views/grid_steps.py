"""The steps, taken on the way from the grid and back to it."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fdss.accounts.access import Request
from fdss.display.forms import errors_on, posted
from fdss.errors import InputError
from fdss.planning.grid.keys import group_for, histories_under
from fdss.planning.views.grid import SECTION, grid_address
from fdss.series.access import cycle_for
from fdss.series.models import Cycle
from fdss.workbench.adjusting.process import take_steps_for_group, with_steps
from fdss.workbench.knowledge.forms import ForcesForm
from fdss.workbench.page.step_panels import group_panel
from fdss.workbench.totals.display import steps_panel
from fdss.workbench.totals.group import take_steps_for_total

MOST_SERIES = 4_000


def steps(request: Request, cycle_id: int) -> HttpResponse:
    """For the series of each `row`, or for a `total` itself."""
    cycle = cycle_for(request.user, cycle_id)
    return _of_total(request, cycle) if "total" in request.GET else _of_series(request, cycle)


def _of_series(request: Request, cycle: Cycle) -> HttpResponse:
    ids, back = histories_under(cycle, request.GET.getlist("row")), grid_address(request, cycle.pk)
    if len(ids) > MOST_SERIES:
        raise InputError(
            f"The ticked rows have {len(ids):,} series, and the grid takes the steps for "
            f"{MOST_SERIES:,} at a time. For more, open their total’s page."
        )
    rows = with_steps(cycle, cycle.forecasts.filter(pk__in=ids).order_by("-priority"))
    form = ForcesForm(posted(request))
    if form.is_valid():
        with errors_on(form), transaction.atomic():
            job = take_steps_for_group(cycle, rows, form.cleaned_data["forces"], by=request.user)
            if job:
                job.result_url = back
                job.save(update_fields=["result_url"])
            messages.success(request, "The steps are taken.")
            return redirect(job or back)
    context = {"cycle": cycle, "section": SECTION, "back": back, "form": form}
    context["named"] = rows.select_related("history__series")[:10]
    return render(request, "planning/grid/steps.html", context | group_panel(cycle, rows))


def _of_total(request: Request, cycle: Cycle) -> HttpResponse:
    group, back = group_for(cycle, str(request.GET["total"])), grid_address(request, cycle.pk)
    if not (cycle.dataset.adds_up and group.history_ids):
        raise InputError("This cycle has no such total.")
    form = ForcesForm(posted(request))
    if form.is_valid():
        take_steps_for_total(group, form.cleaned_data["forces"], by=request.user)
        messages.success(request, f"The steps are taken for {group.name}.")
        return redirect(back)
    context = {"cycle": cycle, "section": SECTION, "back": back, "group": group}
    context |= {"forces_form": form, "posts_here": True} | steps_panel(group)
    return render(request, "planning/grid/steps.html", context)
