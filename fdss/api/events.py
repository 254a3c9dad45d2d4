"""The calendar of events, and the choice of holidays."""

from typing import Any, Literal, Self

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.shortcuts import get_object_or_404
from ninja import Field, File, Form, Query, Router, Schema, Status, UploadedFile

from fdss.accounts.access import Request
from fdss.api.adjustments import reason_named
from fdss.api.schemas import Page, Paging, Text, answers
from fdss.errors import InputError
from fdss.events.calendar import as_planned, events_in
from fdss.events.models import CalendarChange, Event
from fdss.forecasts.runs import change_settings
from fdss.planning.events import changes, files
from fdss.planning.events.days import day_iso, days_named
from fdss.planning.events.drafts import Draft, Kinds, Why, usual_reason
from fdss.planning.events.forms import LARGEST_SIZE
from fdss.planning.events.scopes import Directory
from fdss.planning.events.standing import Calendar, Standing
from fdss.series.access import any_cycle_for, cycle_for, dataset_for, may_change
from fdss.series.holidays import holiday_settings
from fdss.series.models import Cycle, Dataset
from fdss.tables.limits import MAX_NAME
from forecasting.effects.known import LONGEST_KIND

router = Router(tags=["Events and holidays"])
EVENTS = "/cycles/{int:cycle_id}/events"
EVENT = EVENTS + "/{int:event_id}"


class WhyIn(Schema):
    reason: Text = Field("", description="For a stated effect. Else the one for promotions.")
    note: Text = ""

    def why(self) -> Why:
        return Why(reason_named(self.reason) if self.reason else usual_reason(), self.note)


class EventIn(WhyIn):
    name: Text = Field(max_length=MAX_NAME)
    kind: Text = Field("", max_length=LONGEST_KIND, description="Else taken from the name.")
    start: Text = Field(description="A day, or a month such as 2024-03.")
    end: Text = Field("", description="The last day. Else the start's.")
    attributes: dict[Text, Text] = Field({}, description="It touches the series that have all.")
    series: list[Text] = Field([], max_length=10_000, description="If any, only these.")
    effect: float | None = Field(None, ge=-1, le=LARGEST_SIZE, description="0.3 for +30%.")

    def draft(self, cycle: Cycle) -> Draft:
        if not (name := self.name.strip()):
            raise InputError("An event needs a name.")
        first, last = days_named(cycle.dataset, self.start, self.end)
        scope = Directory(cycle).scope(self.attributes, self.series)
        return Draft(name, Kinds(cycle).named(self.kind, name), first, last, scope, self.effect)


class EventsIn(WhyIn):
    date_order: Literal["", "day-first", "month-first"] = ""
    ignore_columns: bool = Field(False, description="Those that the series do not have.")
    preview: bool = Field(False, description="Only say what it would do.")


class EventOut(Schema):
    id: int = Field(description="A changed event gets a new one.")
    name: str
    kind: str
    start: str
    end: str
    attributes: dict[str, str]
    series: list[str]
    touches: int
    effect: float | None = Field(description="As stated.")
    learned: float | None = Field(description="What events of its kind did.")
    status: str

    @classmethod
    def of(cls, standing: Standing) -> Self:
        event, timeline = standing.event, standing.cycle.dataset.timeline
        directory = standing.calendar.directory
        return cls(
            id=event.pk,
            name=event.name,
            kind=event.kind,
            start=day_iso(timeline, event.first_day),
            end=day_iso(timeline, event.last_day),
            attributes=dict(standing.scope.attributes),
            series=[directory.keys[one] for one in sorted(standing.scope.series or ())],
            touches=standing.count,
            effect=event.stated,
            learned=standing.learned.size if standing.learned else None,
            status=standing.status.name.lower(),
        )


class ChangeOut(Schema):
    id: int
    event: int | None = Field(description="The id of the event that was just saved.")
    job: int | None = Field(description="Once it is done, read this change again.")
    said: list[str]
    refused: list[str] = Field(description="Stated effects that the guidance policy refused.")

    @classmethod
    def of(cls, change: CalendarChange, event: Event | None = None) -> Self:
        return cls(
            id=change.pk,
            event=event.pk if event else None,
            job=change.job_id,
            said=change.said,
            refused=[text for text, _ in change.refused],
        )


class ImportOut(Schema):
    new: int
    changed: int
    known: int
    left_out: dict[int, str] = Field(description="By row.")
    change: ChangeOut | None


class HolidaysIn(Schema):
    holidays: Text = Field("", description="A country or region, such as US or AU-VIC.")
    holidays_by: Text = Field("", description="An attribute whose values have their own.")
    holidays_of: dict[Text, Text] = Field({}, description="By value. The others are guessed.")


class HolidaysOut(HolidaysIn):
    job: int | None = Field(None, description="That forecasts the open cycle again.")

    @classmethod
    def of(cls, dataset: Dataset, job: int | None = None) -> Self:
        return cls(**{name: getattr(dataset, name) for name in HolidaysIn.model_fields}, job=job)


@router.get(EVENTS, response=answers(Page[EventOut]))
def list_events(request: Request, cycle_id: int, paging: Query[Paging]) -> Any:
    """The earliest first."""
    calendar = Calendar(cycle := any_cycle_for(request.user, cycle_id))
    rows = events_in(as_planned(cycle))
    return paging.of(rows, lambda page: list(map(EventOut.of, calendar.standings(page))))


@router.post(EVENTS, response=answers(ChangeOut, 202))
def add_event(request: Request, cycle_id: int, new: EventIn) -> Any:
    cycle = cycle_for(request.user, cycle_id)
    saved = changes.save_event(cycle, new.draft(cycle), new.why(), by=request.user)
    return Status(202, ChangeOut.of(*saved))


@router.post(EVENTS + "/import", response=answers(ImportOut))
def import_events(
    request: Request, cycle_id: int, file: File[UploadedFile], new: Form[EventsIn]
) -> Any:
    """An event that is there already is not added again."""
    cycle, user, ignores = cycle_for(request.user, cycle_id), request.user, new.ignore_columns
    with transaction.atomic():
        name, order, change = file.name or "", new.date_order, None
        stored = files.receive_events(cycle, name, file.read(), date_order=order, by=user)
        if new.preview:
            reading = files.read_into(cycle, stored, ignore_columns=ignores)
        else:
            why = new.why()
            change, reading = files.import_events(
                cycle, stored, why, ignore_columns=ignores, by=user
            )
        stored.delete()
    counts = {name: reading.counts[name] for name in (files.NEW, files.CHANGED, files.KNOWN)}
    told = ChangeOut.of(change) if change else None
    return ImportOut(**counts, left_out=dict(reading.refused), change=told)


@router.put(EVENT, response=answers(ChangeOut, 202))
def change_event(request: Request, cycle_id: int, event_id: int, new: EventIn) -> Any:
    """Send all of it. If someone has changed it since you read its id: 409."""
    cycle = cycle_for(request.user, cycle_id)
    old = get_object_or_404(cycle.dataset.events, pk=event_id)
    saved = changes.save_event(cycle, new.draft(cycle), new.why(), instead_of=old, by=request.user)
    return Status(202, ChangeOut.of(*saved))


@router.delete(EVENT, response=answers(ChangeOut, 202))
def remove_event(request: Request, cycle_id: int, event_id: int) -> Any:
    cycle = cycle_for(request.user, cycle_id)
    event = get_object_or_404(cycle.dataset.events, pk=event_id)
    return Status(202, ChangeOut.of(changes.remove_event(cycle, event, by=request.user)))


@router.post(EVENT + "/apply", response=answers(ChangeOut, 202))
def apply_effect(request: Request, cycle_id: int, event_id: int, new: WhyIn) -> Any:
    """Its stated effect again: after a refusal, or once the horizon reaches the event."""
    cycle = cycle_for(request.user, cycle_id)
    event = get_object_or_404(cycle.dataset.events, pk=event_id)
    if event.stated is None:
        raise InputError("This event has no stated effect. Change it to give one.")
    change = changes.state_size(cycle, event, event.stated, new.why(), by=request.user)
    return Status(202, ChangeOut.of(change, event))


@router.get("/cycles/{int:cycle_id}/event-changes/{int:report_id}", response=answers(ChangeOut))
def get_event_change(request: Request, cycle_id: int, report_id: int) -> Any:
    """What it did to the forecast, and what was refused."""
    made = any_cycle_for(request.user, cycle_id).calendar_changes
    return ChangeOut.of(get_object_or_404(made, pk=report_id))


@router.get("/datasets/{int:dataset_id}/holidays", response=answers(HolidaysOut))
def get_holidays(request: Request, dataset_id: int) -> Any:
    return HolidaysOut.of(dataset_for(request.user, dataset_id))


@router.put("/datasets/{int:dataset_id}/holidays", response=answers(HolidaysOut))
def choose_holidays(request: Request, dataset_id: int, new: HolidaysIn) -> Any:
    dataset = dataset_for(request.user, dataset_id)
    if not may_change(request.user, dataset):
        raise PermissionDenied("Only a manager, an admin or whoever added it can change a dataset.")
    chosen = holiday_settings(dataset, new.holidays, new.holidays_by, new.holidays_of)
    members = list(dataset.members.all())
    job = change_settings(dataset, chosen | {"members": members}, by=request.user)
    return HolidaysOut.of(dataset, job.pk if job else None)
