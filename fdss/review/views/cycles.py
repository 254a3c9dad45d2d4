from functools import partial
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request, managers_only
from fdss.display.forms import posted
from fdss.display.numbers import whole_number
from fdss.events.products import needed_among
from fdss.review import actuals as new_actuals
from fdss.review import publishing
from fdss.review.incoming import checked_update
from fdss.series.access import cycle_for, dataset_for, managers_of, upload_for
from fdss.series.forms import UploadForm
from fdss.series.joining import Join
from fdss.series.models import Cycle, Upload
from fdss.series.options_form import OptionsForm, as_query
from fdss.series.precedents import remembered_options
from fdss.series.samples import SAMPLES
from fdss.series.updates import MOST_LISTED
from fdss.series.uploads import receive_upload
from fdss.series.views.uploads import render_reading
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Reading, quoted, some_of
from fdss.workbench.adjusting.breakdown import periods_in_words
from fdss.workbench.worklist.selection import summary_of

CYCLES_SHOWN = 12


def cycles(request: Request, dataset_id: int) -> HttpResponse:
    dataset = dataset_for(request.user, dataset_id)
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        upload = receive_upload(form.cleaned_data["file"], by=request.user, adds_to=dataset)
        return redirect(_preview_of(upload))
    latest = dataset.latest_cycle
    retreat = None if dataset.sample in SAMPLES else new_actuals.retreat_in(latest)
    unstored = dataset.uploads.filter(
        by=request.user, is_stored=False, at__gt=latest.opened_at
    ).last()
    every = dataset.cycles.select_related("published_by").order_by("-number")
    context = {
        "cycle": latest,
        "form": form,
        "page": Paginator(every, CYCLES_SHOWN).get_page(request.GET.get("page")),
        "summary": summary_of(latest),
        "totals": publishing.totals_of(latest, by=request.user),
        "refusal": publishing.why_not_publish(latest),
        "lacking": publishing.what_is_lacking(latest),
        "left_behind": publishing.left_behind(latest),
        "has_manager": managers_of(dataset).exists(),
        "can_advance": new_actuals.can_advance(latest),
        "retreat": retreat,
        "cannot_retreat": retreat and retreat.why_not(request.user),
        "unstored": unstored and (unstored, _preview_of(unstored)),
    }
    return render(request, "review/cycles.html", context)


def _preview_of(upload: Upload) -> str:
    assert upload.dataset
    remembered = ReadOptions.from_json(remembered_options(upload.dataset))
    return f"{upload.get_absolute_url()}?{as_query(remembered)}"


@require_POST
@managers_only
def publish(request: Request, cycle_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    publishing.publish(cycle, by=request.user, go_on="go_on" in request.POST)
    messages.success(request, f"Cycle {cycle.number} is published. Its forecasts are now frozen.")
    return redirect("review:cycles", cycle.dataset_id)


@require_POST
def complete(request: Request, cycle_id: int) -> HttpResponse:
    return redirect(publishing.complete(cycle_for(request.user, cycle_id), by=request.user))


@require_POST
def advance(request: Request, cycle_id: int) -> HttpResponse:
    return redirect(new_actuals.advance_sample(cycle_for(request.user, cycle_id), by=request.user))


@require_POST
def take_back(request: Request, cycle_id: int) -> HttpResponse:
    cycle, seen = cycle_for(request.user, cycle_id), request.POST.get("edition", "")
    job = new_actuals.take_back(cycle, edition=whole_number(seen, -1), by=request.user)
    messages.success(request, "The file is taken back.")
    return redirect(job) if job else redirect("review:cycles", cycle.dataset_id)


def actuals(request: Request, upload_id: int) -> HttpResponse:
    upload, options = upload_for(request.user, upload_id), OptionsForm(request.GET)
    if upload.dataset is None or upload.is_stored:
        return redirect(upload)
    join = next((one for one in Join if one == request.GET.get("join")), None)
    if request.method == "POST" and options.is_valid():
        job = new_actuals.confirm_actuals(
            upload,
            options.options(),
            keep_vanished="drop_vanished" not in request.POST,
            confirm_series="confirm_series" in request.POST,
            join=join,
        )
        return redirect(job)
    last = upload.dataset.latest_cycle
    template, offer = "review/actuals.html", partial(_changes, last, join)
    return render_reading(request, upload, template, offer, cycle=last, section="review:cycles")


def _changes(last: Cycle, join: Join | None, reading: Reading) -> dict[str, Any]:
    update, timeline = checked_update(last, reading, join), last.dataset.timeline
    skipped = range(last.origin + 1, min(one.start for one in reading.series))
    needed = dict.fromkeys(needed_among(last, update.vanished))
    lacking = [history for history in update.vanished if history.key not in needed]
    absent = [history.key for history in lacking if history.end == last.origin]
    silent = [history.key for history in lacking if history.end < last.origin]
    return {
        "update": update,
        "join": join,
        "origin": timeline.name(update.origin),
        "amends": last.is_open and update.origin == last.origin,
        "has_no_new_period": update.origin == last.origin,
        "skipped": periods_in_words(skipped, timeline),
        "new": some_of(update.new),
        "respelled": _pairs(update.matches.taken, "as"),
        "lookalikes": _pairs(update.matches.doubtful, "beside"),
        "needed": some_of(list(needed)),
        "lacking": len(lacking),
        "absent": some_of(absent),
        "silent": some_of(silent),
        "attribute_changes": update.attributes[:MOST_LISTED],
    }


def _pairs(keys: dict[str, str], joint: str) -> str:
    return some_of([f"{quoted(theirs)} {joint} {quoted(ours)}" for theirs, ours in keys.items()])
