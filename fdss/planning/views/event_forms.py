"""Adding and changing events: in a form, or by file."""

from django.core.paginator import Paginator
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from fdss.accounts.access import Request
from fdss.display.downloads import download
from fdss.display.forms import errors_on, posted
from fdss.errors import InputError
from fdss.events.calendar import spans_ahead
from fdss.events.models import Event, EventFile
from fdss.guidance.promotions import size_in_words
from fdss.planning.events import files
from fdss.planning.events.changes import save_event
from fdss.planning.events.days import cover_in_words, days_in_words
from fdss.planning.events.drafts import Draft
from fdss.planning.events.forms import EventForm, EventsUploadForm, WhyForm
from fdss.planning.events.listing import SERIES_LOOKED_AT, series_asked_for
from fdss.planning.events.scopes import Scope
from fdss.planning.events.standing import Calendar
from fdss.planning.views.events import about, after, event_in
from fdss.series.access import any_cycle_for, cycle_for
from fdss.series.models import Cycle
from fdss.tables.reading import quoted, some_of
from fdss.workbench.worklist.selection import Selection

PAGE_SIZE, REFUSALS_LISTED, KINDS_SUGGESTED = 50, 20, 100


def add(request: Request, cycle_id: int) -> HttpResponse:
    cycle, selection = cycle_for(request.user, cycle_id), Selection.from_query(request.GET)
    scope = Scope(selection.attributes)
    if "series" in request.GET or not selection.is_by_attributes:
        series = series_asked_for(cycle, request.GET.get("series", ""), selection)
        if len(series or ()) >= SERIES_LOOKED_AT:
            raise InputError("That is too many series to name. Choose them by attributes alone.")
        scope = Scope(series=frozenset(series or ()))
    initial = {name: request.GET.get(name, "") for name in ("start", "end")}
    return _form_page(request, Calendar(cycle), scope, initial, None)


def change(request: Request, cycle_id: int, event_id: int) -> HttpResponse:
    calendar = Calendar(cycle_for(request.user, cycle_id))
    draft = Draft.of(event := event_in(calendar.cycle, event_id))
    initial = EventForm.typed(draft, calendar.directory)
    if event.names_series and not draft.scope.series:  # An empty field would mean all series.
        initial["series"] = "\n".join(event.keys)
    return _form_page(request, calendar, draft.scope, initial, event)


def _form_page(
    request: Request, calendar: Calendar, scope: Scope, initial: dict[str, str], old: Event | None
) -> HttpResponse:
    cycle = calendar.cycle
    form = EventForm(posted(request), directory=calendar.directory, scope=scope, initial=initial)
    if request.htmx and form.is_bound:
        return render(request, "planning/events/_summary.html", _summary(calendar, form))
    if form.is_valid():
        with errors_on(form):
            draft, why = form.draft(), form.why()
            return after(*save_event(cycle, draft, why, instead_of=old, by=request.user))
    context = {"form": form, "event": old, "kinds": form.kinds.names[:KINDS_SUGGESTED]}
    return render(request, "planning/events/form.html", context | about(request, cycle))


def _summary(calendar: Calendar, form: EventForm) -> dict[str, object]:
    """Of what has been typed so far."""
    problems, data, cycle = form.non_field_errors(), form.cleaned_data, calendar.cycle
    said, scope, spans = [], data.get("scope"), spans_ahead(cycle)
    if scope:
        said.append(f"It touches {calendar.directory.count(scope):,} series.")
    if days := data.get("days"):
        said.append(cover_in_words(cycle.dataset.timeline, *days))
        if days[0] < spans.first[0]:
            said.append("It touches the history, so the effects will be learned again.")
        elif days[0] >= spans.stop[-1]:
            said.append("It starts after this cycle’s forecast ends.")
    kind = quoted(data["kind"])
    if size := calendar.size_of(data["kind"], scope or Scope()):
        said.append(f"Events of the kind {kind} changed demand by {size_in_words(size)}.")
        said += ["That is used, and not a size that you state."] * (data.get("size") is not None)
    elif data["kind"] and not (days and days[1] < spans.first[0]):
        said.append(f"The kind {kind} has no learned size, so it counts only if you state one.")
    return {"said": said, "problems": problems}


def upload(request: Request, cycle_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    form = EventsUploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        with errors_on(form):
            file, order = form.cleaned_data["file"], form.cleaned_data["date_order"]
            stored = files.receive_events(
                cycle, file.name, file.read(), date_order=order, by=request.user
            )
            return redirect("planning:events-file", cycle.pk, stored.pk)
    context = {"form": form, "columns": [name for name, _ in cycle.dataset.filters]}
    return render(request, "planning/events/upload.html", context | about(request, cycle))


def preview(request: Request, cycle_id: int, file_id: int) -> HttpResponse:
    cycle, form = cycle_for(request.user, cycle_id), WhyForm(posted(request))
    file = get_object_or_404(EventFile, cycle=cycle, pk=file_id)
    ignores = "ignore" in request.GET
    if form.is_valid():
        with errors_on(form):
            why, user = form.why(), request.user
            return after(files.import_events(cycle, file, why, ignore_columns=ignores, by=user)[0])
    reading = files.read_into(cycle, file, ignore_columns=ignores)
    context = {"file": file, "form": form, "ignores": ignores} | _shown(request, cycle, reading)
    return render(request, "planning/events/preview.html", context | about(request, cycle))


def _shown(request: Request, cycle: Cycle, reading: files.Reading) -> dict[str, object]:
    lines = sorted(reading.lines, key=lambda line: line[0] == files.KNOWN)
    page = Paginator(lines, PAGE_SIZE).get_page(request.GET.get("page"))
    directory, timeline = Calendar(cycle).directory, cycle.dataset.timeline
    return {
        "page": page,
        "lines": [
            (
                outcome,
                draft,
                days_in_words(timeline, draft.first_day, draft.last_day),
                directory.words(draft.scope),
                directory.count(draft.scope),
            )
            for outcome, _, draft in page
        ],
        "counts": {name: reading.counts[name] for name in (files.NEW, files.CHANGED, files.KNOWN)},
        "saved": len(reading.swaps),
        "refused": reading.refused[:REFUSALS_LISTED],
        "refused_count": len(reading.refused),
        "unknown": {
            what: some_of(list(map(quoted, names))) for what, names in reading.unknown.items()
        },
        "has_sizes": any(draft and draft.stated for _, draft in reading.swaps),
    }


def export(request: Request, cycle_id: int, kind: str) -> HttpResponseBase:
    cycle = any_cycle_for(request.user, cycle_id)
    return download(files.event_rows(cycle), name=f"{cycle.dataset} events", kind=kind)
