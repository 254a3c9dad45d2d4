from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request, managers_only
from fdss.display.forms import posted
from fdss.review import publishing
from fdss.review.approvals import waiting_in
from fdss.series.access import cycle_for, dataset_for, upload_for
from fdss.series.forms import UploadForm
from fdss.series.options_form import OptionsForm, as_query
from fdss.series.updates import update_from
from fdss.series.uploads import receive_upload
from fdss.series.views.uploads import render_reading
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Reading, some_of
from fdss.workbench.worklist import summary_of


def cycles(request: Request, dataset_id: int) -> HttpResponse:
    dataset = dataset_for(request.user, dataset_id)
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        upload = receive_upload(form.cleaned_data["file"], by=request.user, adds_to=dataset)
        remembered = as_query(ReadOptions.from_json(dataset.read_options))
        return redirect(f"{upload.get_absolute_url()}?{remembered}")
    latest = dataset.latest_cycle
    context = {
        "cycle": latest,
        "form": form,
        "cycles": dataset.cycles.select_related("published_by").order_by("-number"),
        "summary": summary_of(latest),
        "refusal": publishing.why_not_publish(latest),
        "is_waiting": waiting_in(latest).exists(),
        "can_advance": publishing.can_advance(latest),
    }
    return render(request, "review/cycles.html", context)


@require_POST
@managers_only
def publish(request: Request, cycle_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    publishing.publish(cycle, by=request.user)
    messages.success(request, f"Cycle {cycle.number} is published. Its forecasts are now frozen.")
    return redirect("review:cycles", cycle.dataset_id)


@require_POST
def advance(request: Request, cycle_id: int) -> HttpResponse:
    return redirect(publishing.advance_sample(cycle_for(request.user, cycle_id), by=request.user))


def actuals(request: Request, upload_id: int) -> HttpResponse:
    upload, options = upload_for(request.user, upload_id), OptionsForm(request.GET)
    if upload.dataset is None or upload.is_stored:
        return redirect(upload)
    if request.method == "POST" and options.is_valid():
        keep = "drop_vanished" not in request.POST
        return redirect(publishing.confirm_actuals(upload, options.options(), keep_vanished=keep))
    last = upload.dataset.latest_cycle

    def offer(reading: Reading) -> dict[str, Any]:
        update = update_from(last, reading)
        return {
            "update": update,
            "origin": last.dataset.timeline.name(update.origin),
            "new": some_of(update.new),
            "vanished": some_of([history.key for history in update.vanished]),
        }

    template = "review/actuals.html"
    return render_reading(request, upload, template, offer, cycle=last, section="review:cycles")
