"""A dataset's settings. They are here because one of them changes the forecasts."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fdss.accounts.access import Request
from fdss.display.forms import posted
from fdss.forecasts.runs import change_settings
from fdss.series.access import dataset_for, datasets_of, managers_of, may_change, may_delete
from fdss.series.forms import DatasetForm


def settings(request: Request, dataset_id: int) -> HttpResponse:
    user, dataset = request.user, dataset_for(request.user, dataset_id)
    if request.method == "POST" and not may_change(user, dataset):
        raise PermissionDenied(
            "Only a manager, an admin or whoever added a dataset can change its settings."
        )
    form = DatasetForm(posted(request), dataset=dataset, by=user)
    if form.is_valid():
        job = change_settings(dataset, form.cleaned_data, by=user)
        messages.success(request, "The settings are saved.")
        if not datasets_of(user).contains(dataset):
            return redirect("series:datasets")
        return redirect(job or request.path)
    context = {
        "cycle": dataset.latest_cycle,
        "dataset": dataset,
        "form": form,
        "may_change": may_change(user, dataset),
        "may_delete": may_delete(user, dataset),
        "has_manager": managers_of(dataset).exists(),
    }
    return render(request, "forecasts/settings.html", context)
