from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request
from fdss.display.forms import posted
from fdss.jobs.models import Job
from fdss.series.access import dataset_for, datasets_of, may_delete
from fdss.series.deleting import delete_dataset
from fdss.series.forms import UploadForm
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


@require_POST
def delete(request: Request, dataset_id: int) -> HttpResponse:
    dataset = dataset_for(request.user, dataset_id)
    if not may_delete(request.user, dataset):
        raise PermissionDenied(
            "Only a manager or an admin can delete this dataset, or whoever added it while "
            "nothing is published."
        )
    job = delete_dataset(dataset, by=request.user)
    messages.success(request, f"{dataset} is deleted.")
    return redirect(job)
