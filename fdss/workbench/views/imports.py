from collections import Counter

from django.http import HttpResponse
from django.shortcuts import redirect, render

from fdss.accounts.access import Request
from fdss.display.forms import errors_on, posted
from fdss.forecasts.restating import state_for_many
from fdss.series.access import cycle_for
from fdss.series.forms import UploadForm
from fdss.workbench.imports import import_adjustments, statements_in
from fdss.workbench.models import Reason
from forecasting.knowledge import FEATURES


def adjustments(request: Request, cycle_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    form = UploadForm(posted(request), request.FILES or None)
    context = {"cycle": cycle, "form": form, "reasons": Reason.objects.filter(is_active=True)}
    if form.is_valid():
        with errors_on(form):
            data = form.cleaned_data["file"].read()
            results, unchanged = import_adjustments(cycle, data, by=request.user)
            counts = Counter(str(result.outcome) for result in results) | Counter(
                unchanged=unchanged
            )
            context |= {"results": results, "counts": dict(counts)}
    return render(
        request, "workbench/import_adjustments.html", context | {"section": "workbench:worklist"}
    )


def knowledge(request: Request, cycle_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        with errors_on(form):
            stated = statements_in(cycle, form.cleaned_data["file"].read())
            return redirect(state_for_many(cycle, stated, by=request.user))
    context = {"cycle": cycle, "form": form, "features": FEATURES.values()}
    return render(
        request, "workbench/import_knowledge.html", context | {"section": "workbench:worklist"}
    )
