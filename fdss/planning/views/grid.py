from dataclasses import asdict

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from fdss.accounts.access import Request
from fdss.errors import InputError
from fdss.planning.grid.changes import Sending, SeriesRow
from fdss.planning.grid.forms import WhyForm
from fdss.planning.grid.keys import histories_under
from fdss.planning.grid.saving import rows_for, save_rows
from fdss.planning.grid.sheet import Sheet
from fdss.planning.grid.typed import MOST_ROWS, read_typing
from fdss.planning.views.adding_up import ledger_or_progress
from fdss.series.access import cycle_for
from fdss.workbench.totals.group import Group
from fdss.workbench.totals.locks import set_locks
from fdss.workbench.worklist.accepting import accept_all
from fdss.workbench.worklist.selection import Selection

SECTION = "planning:grid"


def grid(request: Request, cycle_id: int) -> HttpResponse:
    cycle, selection = cycle_for(request.user, cycle_id), Selection.from_query(request.GET)
    is_summed = cycle.dataset.adds_up and cycle.forecast_count > 0
    ledger, progress = ledger_or_progress(request, cycle) if is_summed else (None, None)
    if is_summed and not ledger:
        return render(request, "planning/grid/waiting.html", {"cycle": cycle, "progress": progress})
    if request.htmx:  # The page that was waiting for the totals.
        return HttpResponseClientRefresh()
    sheet = Sheet(Group(cycle, selection), ledger, request.GET)
    context = {"cycle": cycle, "selection": selection, "sheet": sheet, "form": WhyForm()}
    return render(request, "planning/grid/grid.html", context | {"most_rows": MOST_ROWS})


@require_POST
def save(request: Request, cycle_id: int) -> HttpResponse:
    """Or preview, unless `save` is sent."""
    cycle, form = cycle_for(request.user, cycle_id), WhyForm(request.POST)
    if not form.is_valid():
        field, errors = next(iter(form.errors.items()))
        return JsonResponse({"error": errors[0], "field": field}, status=422)
    sending = Sending(**form.cleaned_data, by=request.user, is_preview="save" not in request.POST)
    try:
        outcomes = save_rows(
            cycle, read_typing(request.POST.get("rows", ""), cycle.horizon), sending
        )
    except InputError as error:
        return JsonResponse({"error": str(error)}, status=422)
    return JsonResponse({"rows": {key: asdict(one) for key, one in outcomes.items()}})


@require_POST
def advice(request: Request, cycle_id: int) -> HttpResponse:
    """On a series as it is being typed, where its plan gives advice during the task."""
    cycle, form = cycle_for(request.user, cycle_id), WhyForm(request.POST)
    reason = form.cleaned_data["reason"] if form.is_valid() else None
    try:
        rows = rows_for(cycle, read_typing(request.POST.get("rows", ""), cycle.horizon)).values()
        series = [row for row in rows if isinstance(row, SeriesRow)]
        given = series[0].live_advice(request.user, reason) if series else []
    except InputError as error:
        return JsonResponse({"error": str(error)}, status=422)
    return JsonResponse({"advice": [asdict(one) for one in given]})


@require_POST
def ticked(request: Request, cycle_id: int) -> HttpResponse:
    cycle, action = cycle_for(request.user, cycle_id), request.POST.get("action")
    ids = histories_under(cycle, request.POST.getlist("row"))
    if not ids:
        raise InputError("Tick at least one row first.")
    if action == "accept":
        count, done = accept_all(cycle, ids, by=request.user), "accepted"
    elif action in ("lock", "unlock"):
        count = set_locks(cycle, ids, is_locked=action == "lock", by=request.user)
        done = f"{action}ed"
    else:
        raise InputError("Choose whether to accept, lock or unlock the ticked rows.")
    rest = f" The other {len(ids) - count:,} needed no change." * (count < len(ids))
    messages.success(request, f"{count:,} series {'is' if count == 1 else 'are'} {done}.{rest}")
    return redirect(grid_address(request, cycle_id))


def grid_address(request: Request, cycle_id: int) -> str:
    """The grid as the person left it. Its other routes carry its query along."""
    query = request.GET.copy()
    for name in ("row", "total"):
        query.pop(name, None)
    return reverse(SECTION, args=[cycle_id]) + f"?{query.urlencode()}" * bool(query)
