from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request, managers_only
from fdss.display.forms import posted
from fdss.jobs.models import Job
from fdss.series.access import dataset_for, datasets_of
from fdss.series.datasets import change_dataset, delete_dataset
from fdss.series.forms import DatasetForm, UploadForm
from fdss.series.models import Cycle
from fdss.series.samples import SAMPLES
from fdss.series.uploads import receive_upload


def datasets(request: Request) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        return redirect(receive_upload(form.cleaned_data["file"], by=request.user))
    visible = datasets_of(request.user)
    cycles = Cycle.objects.filter(dataset__in=visible).select_related("dataset").order_by("number")
    latest = {cycle.dataset_id: cycle for cycle in cycles}
    context = {
        "form": form,
        "rows": [(dataset, latest[dataset.pk]) for dataset in visible if dataset.pk in latest],
        "samples": SAMPLES,
        "jobs": Job.objects.filter(started_by=request.user, state=Job.State.RUNNING),
    }
    return render(request, "series/datasets.html", context)


def settings(request: Request, dataset_id: int) -> HttpResponse:
    dataset = dataset_for(request.user, dataset_id)
    if request.method == "POST" and not request.user.can_manage:
        raise PermissionDenied("Only a manager or an admin can change a dataset's settings.")
    members = dataset.members.filter(is_active=True)
    current = {"name": dataset.name, "horizon": dataset.horizon, "members": members}
    form = DatasetForm(posted(request), initial=current)
    if form.is_valid():
        change_dataset(dataset, **form.cleaned_data, by=request.user)
        messages.success(request, "The settings are saved.")
        still_in = datasets_of(request.user).contains(dataset)
        return redirect(request.path if still_in else "series:datasets")
    context = {"cycle": dataset.latest_cycle, "dataset": dataset, "form": form, "members": members}
    return render(request, "series/settings.html", context)


@require_POST
@managers_only
def delete(request: Request, dataset_id: int) -> HttpResponse:
    dataset = dataset_for(request.user, dataset_id)
    delete_dataset(dataset, by=request.user)
    messages.success(request, f"{dataset} is deleted.")
    return redirect("series:datasets")
