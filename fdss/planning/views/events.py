"""The calendar, and an event's page."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request
from fdss.display.forms import errors_on, posted
from fdss.display.numbers import whole_number
from fdss.errors import InputError
from fdss.events.calendar import as_planned, events_in
from fdss.events.models import CalendarChange, Event
from fdss.planning.events import changes
from fdss.planning.events.days import cover_in_words
from fdss.planning.events.forms import SizeForm, size_as_typed
from fdss.planning.events.hidden import hidden_in
from fdss.planning.events.listing import Axis, Holidays, listed_ids, series_asked_for
from fdss.planning.events.outcomes import Outturn
from fdss.planning.events.standing import Calendar, Status
from fdss.planning.events.uncovering import Uncovering
from fdss.series.access import any_cycle_for, cycle_for
from fdss.series.holidays import has_holidays
from fdss.series.models import Cycle
from fdss.workbench.worklist.selection import Selection

PAGE_SIZE, MOST_ADDED_UP, VERSIONS_LISTED = 25, 2_000, 10
TAKES_A_SIZE = Status.UNSIZED, Status.UNAPPLIED, Status.PARTLY
HAS_A_LEARNED_SIZE = Status.LEARNED, Status.HIDDEN
HAS_A_SIZE = Status.STATED, Status.PARTLY, Status.WAITING, Status.OVERRIDDEN


def calendar(request: Request, cycle_id: int) -> HttpResponse:
    cycle, selection = any_cycle_for(request.user, cycle_id), Selection.from_query(request.GET)
    search, series_id = request.GET.get("find", "").replace("\0", ""), request.GET.get("series", "")
    series = series_asked_for(cycle, series_id, selection)
    coming, past = listed_ids(cycle, search, series)
    is_past = request.GET.get("when", "coming" if coming or not past else "past") == "past"
    page = Paginator(past if is_past else coming, PAGE_SIZE).get_page(request.GET.get("page"))
    events = list(map(Event.objects.defer("keys").in_bulk(list(page)).__getitem__, page))
    axis, of = Axis.around(cycle, events, with_horizon=not is_past), selection.words
    listed = Calendar(cycle)
    if series_id and series:
        of = cycle.dataset.series.get(pk=series[0]).key
    context = {
        "page": page,
        "rows": [
            (one, axis.place(one.event.first_day, one.event.last_day + 1))
            for one in listed.standings(events)
        ],
        "wanting": listed.wanting_a_look() if cycle.is_open else [],
        "axis": axis,
        "counts": {"coming": len(coming), "past": len(past)},
        "is_past": is_past,
        "search": search,
        "of": "" if series is None else of,
        "kept": [pair for pair in request.GET.items() if pair[0] not in ("find", "page", "change")],
        "holidays": Holidays.of(cycle) if has_holidays(cycle.dataset.timeline) else None,
    }
    return render(request, "planning/events/calendar.html", context | about(request, cycle))


def event(request: Request, cycle_id: int, event_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    shown = event_in(cycle, event_id)
    form = SizeForm(posted(request), initial={"size": size_as_typed(shown.stated)})
    if request.method != "POST" and (current := _current(cycle, shown)) != shown:
        return redirect(f"../{current.pk}/?{request.GET.urlencode()}" if current else "../")
    if "withdraw" in request.POST:
        return after(changes.withdraw_size(cycle, shown, by=request.user), shown)
    if (way := request.POST.get("uncover", "")) in list(Uncovering):
        return after(changes.uncover_event(cycle, shown, Uncovering(way), by=request.user), shown)
    if form.is_valid():
        with errors_on(form):
            size, why = form.cleaned_data["size"], form.why()
            return after(changes.state_size(cycle, shown, size, why, by=request.user), shown)
    standing = Calendar(cycle).standing_of(shown)
    ids = standing.history_ids
    adjusted = standing.adjusted_ids if standing.status in HAS_A_LEARNED_SIZE else []
    context = {
        "standing": standing,
        "event": shown,
        "form": form,
        "cover": cover_in_words(cycle.dataset.timeline, shown.first_day, shown.last_day),
        "held": sum(standing.held_in(ids).values()) if len(ids) <= MOST_ADDED_UP else None,
        "dip": standing.dip_in(ids) if len(ids) <= MOST_ADDED_UP else None,
        "hidden": list(hidden_in(cycle, shown, adjusted[:MOST_ADDED_UP])),
        "may_hide_more": len(adjusted) > MOST_ADDED_UP,
        "histories": cycle.histories.filter(pk__in=ids[:12])
        .select_related("series")
        .defer("values"),
        "takes_a_size": cycle.is_open and (standing.status in TAKES_A_SIZE or form.is_bound),
        "can_withdraw": cycle.is_open and standing.sizing and standing.status in HAS_A_SIZE,
        "versions": Calendar(cycle).standings(_versions(shown)),
    }
    return render(request, "planning/events/event.html", context | about(request, cycle))


def outcome(request: Request, cycle_id: int, event_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    standing = Calendar(cycle).standing_of(event_in(cycle, event_id))
    context = {"outturn": Outturn.of(standing), "event": standing.event, "cycle": cycle}
    return render(request, "planning/events/_outcome.html", context)


@require_POST
def remove(request: Request, cycle_id: int, event_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    return after(changes.remove_event(cycle, event_in(cycle, event_id), by=request.user))


def event_in(cycle: Cycle, event_id: int) -> Event:
    return get_object_or_404(cycle.dataset.events, pk=event_id)


def after(change: CalendarChange, event: Event | None = None) -> HttpResponse:
    return redirect(change.job or changes.address_of(change, event))


def about(request: Request, cycle: Cycle) -> dict[str, Any]:
    """What every page of the calendar has."""
    asked = whole_number(request.GET.get("change", ""))
    told = cycle.calendar_changes.filter(pk=asked) if asked else None
    return {
        "cycle": cycle,
        "section": "planning:events",
        "editable": request.user.can_edit and cycle == cycle.dataset.latest_cycle,
        "change": told and told.select_related("job").first(),
    }


def _current(cycle: Cycle, event: Event) -> Event | None:
    """The row that stands for it now. None once it is removed."""
    holding = events_in(as_planned(cycle))
    found: Event | None = event
    while found and not holding.contains(found):
        if found.since > as_planned(cycle).number:
            raise InputError(f"This event is not in cycle {cycle.number}. It was added later.")
        found = Event.objects.filter(replaces=found).first()
    return found


def _versions(event: Event) -> list[Event]:
    versions = [event]
    while versions[-1].replaces and len(versions) < VERSIONS_LISTED:
        versions.append(versions[-1].replaces)
    return versions
