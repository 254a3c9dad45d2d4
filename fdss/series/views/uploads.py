from collections.abc import Callable
from pathlib import PurePath
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request
from fdss.display.charts import Chart, Role, TimeAxis, Trace
from fdss.errors import InputError
from fdss.series.access import upload_for
from fdss.series.forms import NewDatasetForm
from fdss.series.holidays import has_holidays
from fdss.series.models import Upload
from fdss.series.options_form import OptionsForm, as_query
from fdss.series.proposal import Proposal
from fdss.series.uploads import discard_upload, read_upload
from fdss.tables.errors import AmbiguityError, ReadError
from fdss.tables.options import NO_COLUMN, NO_OPTIONS, ReadOptions
from fdss.tables.reading import Reading
from forecasting.frequency import Frequency

SERIES_CHARTED, PERIODS_CHARTED = 4, 2_000
FEW_PERIODS = 8


def preview(request: Request, upload_id: int) -> HttpResponse:
    upload = upload_for(request.user, upload_id)
    if upload.dataset:
        return redirect(upload.dataset if upload.is_stored else upload)
    return render_preview(request, upload)


def render_preview(
    request: Request, upload: Upload, dataset_form: NewDatasetForm | None = None
) -> HttpResponse:
    def offer(reading: Reading) -> dict[str, Any]:
        proposal = Proposal.of(reading)
        form = dataset_form or _suggested(upload, reading.timeline.frequency, proposal)
        is_dated = has_holidays(reading.timeline)
        return {"dataset_form": form, "proposal": proposal, "has_holidays": is_dated}

    return render_reading(request, upload, "series/new_dataset.html", offer)


def render_reading(
    request: Request,
    upload: Upload,
    template: str,
    offer: Callable[[Reading], dict[str, Any]],
    **context: Any,
) -> HttpResponse:
    """How the file is understood. `offer` adds what confirming would do, or raises ReadError."""
    if "answer" in request.GET:
        return redirect(f"{request.path}?{request.GET['answer']}")
    form = OptionsForm(request.GET)
    options = form.options() if form.is_valid() else NO_OPTIONS
    context |= {"upload": upload, "form": form, "query": as_query(options)}
    context |= _known_ahead(options, None)
    try:
        reading = read_upload(upload, options)
        if reading.planned_drivers and not (options.drivers or upload.dataset):
            query = as_query(options, {"drivers": reading.planned_drivers})
            return redirect(f"{upload.get_absolute_url()}?{query}")
        context |= _understood(reading) | _known_ahead(options, reading)
        context |= offer(reading)
        form.hide_other_calendars(reading)
    except ReadError as error:
        choices = error.choices if isinstance(error, AmbiguityError) else ()
        answers = [(choice.label, as_query(options, choice.changes)) for choice in choices]
        context = {"preview": error.preview, "problem": error.plain, "answers": answers} | context
    form.offer(context["preview"])
    return render(request, template, {"section": "series:datasets"} | context)


@require_POST
def discard(request: Request, upload_id: int) -> HttpResponse:
    upload = upload_for(request.user, upload_id)
    if upload.is_stored:
        raise InputError(f"This file is already stored, as {upload.dataset}.")
    discard_upload(upload)
    return (
        redirect("review:cycles", upload.dataset_id)
        if upload.dataset_id
        else redirect("series:datasets")
    )


def _known_ahead(options: ReadOptions, reading: Reading | None) -> dict[str, Any]:
    """Where the file cannot be read, the ticked columns stay, so that they can be unticked."""
    named = [name for name in options.drivers if name != NO_COLUMN]
    ticked = {name.casefold() for name in (reading.drivers if reading else named)}
    columns = reading.possible_drivers if reading else named
    return {
        "driver_boxes": [(name, name.casefold() in ticked) for name in columns],
        "says_drivers": bool(ticked or options.drivers),
    }


def _understood(reading: Reading) -> dict[str, Any]:
    axis = TimeAxis(reading.timeline)
    traces: list[Trace] = []
    for one in reading.series[:SERIES_CHARTED]:
        values = one.values[-PERIODS_CHARTED:]
        role = Role.COMPONENT if traces else Role.HISTORY
        traces.append(axis.trace(role, one.key[:40], one.end + 1 - len(values), values))
    first, last = min(one.start for one in reading.series), max(one.end for one in reading.series)
    layout = {"showlegend": True} | axis.layout(first, last)
    layout["xaxis"].pop("range")
    if last - first < FEW_PERIODS:  # Plotly would put ticks between the periods.
        ticks = range(first, last + 1)
        layout["xaxis"] |= {
            "tickvals": list(map(axis.at, ticks)),
            "ticktext": list(map(reading.timeline.name, ticks)),
        }
    return {
        "reading": reading,
        "preview": reading.preview,
        "span": " to ".join(dict.fromkeys(map(reading.timeline.name, (first, last)))),
        "attributes": list(
            dict.fromkeys(name for one in reading.series[:200] for name in one.attributes)
        ),
        "first_series": Chart(traces, layout=layout) if first < last else None,
    }


def _suggested(upload: Upload, frequency: Frequency, proposal: Proposal) -> NewDatasetForm:
    horizon = 12 if frequency.year == 12 else frequency.usual_horizon
    named = {"name": PurePath(upload.name).stem[:200], "horizon": horizon}
    return NewDatasetForm(initial=named | vars(proposal))
