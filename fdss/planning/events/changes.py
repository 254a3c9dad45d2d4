"""Adding, changing and removing events, and forecasting again what they touch."""

from collections.abc import Sequence
from dataclasses import replace

from django.db import transaction
from django.urls import reverse

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.display.numbers import format_ratio
from fdss.errors import InputError
from fdss.events.calendar import as_planned, events_in, spans_ahead
from fdss.events.models import CalendarChange, Event, Lesson
from fdss.forecasts.routines import history_ids
from fdss.forecasts.runs import rerun
from fdss.jobs.models import Chunk
from fdss.jobs.services import add_chunks, batches, start_job
from fdss.planning.events import routines
from fdss.planning.events.days import days_in_words
from fdss.planning.events.drafts import Draft, Why
from fdss.planning.events.scopes import Directory
from fdss.planning.events.standing import Calendar
from fdss.planning.events.uncovering import Uncovering
from fdss.series.cycles import lock_cycle, lock_open_cycle
from fdss.series.models import Cycle
from fdss.tables.reading import quoted
from fdss.workbench.adjusting.sizings import Withdrawn, sizings_in, withdraw, withdraw_outdated
from fdss.workbench.adjusting.states import ConflictError, note_restated
from fdss.workbench.models import Sizing

AUDITED_SINGLY = 100
Swap = tuple[Event | None, Draft | None]  # What goes, and what comes in its place.


def lock_calendar(cycle: Cycle) -> None:
    lock_cycle(cycle)
    cycle.refresh_from_db(fields=["published_at"])
    if cycle.dataset.cycles.filter(number__gt=cycle.number).exists():
        raise InputError(f"Cycle {cycle.number} keeps its events. Change them in the latest cycle.")


@transaction.atomic
def save_event(
    cycle: Cycle, draft: Draft, why: Why, *, instead_of: Event | None = None, by: User
) -> tuple[CalendarChange, Event]:
    lock_calendar(cycle)
    _check_current(cycle, instead_of)
    if instead_of and Draft.of(instead_of) == draft:
        raise InputError("Nothing has changed.")
    same_days = events_in(as_planned(cycle)).filter(first_day=draft.first_day)
    if any(map(draft.repeats, Draft.of_each([one for one in same_days if one != instead_of]))):
        raise InputError(f"{quoted(draft.name)} is in the calendar already, for these dates.")
    said = f"{quoted(draft.name)} is {'changed' if instead_of else 'added'}."
    change, (event,) = apply_swaps(cycle, [(instead_of, draft)], why, said=said, by=by)
    return change, event


@transaction.atomic
def remove_event(cycle: Cycle, event: Event, *, by: User) -> CalendarChange:
    lock_calendar(cycle)
    _check_current(cycle, event)
    said = f"{quoted(event.name)} is removed."
    return apply_swaps(cycle, [(event, None)], Why(), said=said, by=by)[0]


@transaction.atomic
def state_size(cycle: Cycle, event: Event, size: float, why: Why, *, by: User) -> CalendarChange:
    """The same size again is for one that was refused, or that reaches further than it did."""
    if (draft := replace(Draft.of(event), stated=size)).stated != event.stated:
        return save_event(cycle, draft, why, instead_of=event, by=by)[0]
    change = withdraw_size(cycle, event, by=by)
    _start(change, routines.sizing_chunks(change, [event], why), event)
    return change


@transaction.atomic
def withdraw_size(cycle: Cycle, event: Event, *, by: User) -> CalendarChange:
    """From the adjustments. The event keeps it, to be compared with what happens."""
    lock_calendar(cycle)
    _check_current(cycle, event)
    if not cycle.is_open:
        raise InputError(f"Cycle {cycle.number} is published. Do this in the next cycle.")
    withdrawn = withdraw(cycle, sizings_in(cycle).filter(events=event), by)
    return cycle.calendar_changes.create(by=by, said=_of_withdrawal(withdrawn))


@transaction.atomic
def uncover_event(cycle: Cycle, event: Event, way: Uncovering, *, by: User) -> CalendarChange:
    """In the series where adjustments hide it."""
    lock_open_cycle(cycle)
    _check_current(cycle, event)
    change = cycle.calendar_changes.create(by=by)
    ids = Calendar(cycle).standing_of(event).adjusted_ids
    _start(change, routines.uncovering_chunks(change, event, ids, way), event)
    return change


def apply_swaps(
    cycle: Cycle, swaps: Sequence[Swap], why: Why, *, said: str, by: User
) -> tuple[CalendarChange, list[Event]]:
    """With the calendar locked. Returns the new events too."""
    directory, old = Directory(cycle), [event for event, _ in swaps if event]
    before = dict(zip(old, Draft.of_each(old), strict=True))
    pairs = [(before[event] if event else None, draft) for event, draft in swaps]
    events = _store(directory, swaps, by)
    _audit(directory, pairs, said, by)
    for event in events:
        was = before.get(event.replaces) if event.replaces else None
        if was and was.stated and (was.stated, was.place) == (event.stated, Draft.of(event).place):
            event.sizings.set(Sizing.objects.filter(events=event.replaces))
    change = cycle.calendar_changes.create(by=by, said=[said])
    if not cycle.is_open:
        change.said += [f"Cycle {cycle.number} is published, so this holds from the next cycle."]
        change.save()
        return change, events
    change.said += _of_withdrawal(withdraw_outdated(cycle, by))
    unsized = [one for one in events if one.stated and not one.sizings.exists()]
    chunks = routines.sizing_chunks(change, unsized, why) + _forecast_again(
        change, directory, pairs
    )
    if len(swaps) == len(events) == 1:
        chunks.append(routines.explaining_chunk(change, events[0]))
    _start(change, chunks, events[0] if len(swaps) == len(events) == 1 else None)
    return change, events


def address_of(change: CalendarChange, event: Event | None = None) -> str:
    """Of the page that tells what came of it."""
    page = reverse("planning:events", args=[change.cycle_id])
    if event:
        page = reverse("planning:event", args=[change.cycle_id, event.pk])
    return f"{page}?change={change.pk}"


def _check_current(cycle: Cycle, event: Event | None) -> None:
    if event and not events_in(as_planned(cycle)).contains(event):
        raise ConflictError(
            f"Someone has changed or removed {quoted(event.name)} meanwhile, so nothing of yours "
            "is saved. Look at the calendar again."
        )


def _store(directory: Directory, swaps: Sequence[Swap], by: User) -> list[Event]:
    number, link = as_planned(directory.cycle).number, Event.series.through
    for ids in batches([event.pk for event, _ in swaps if event], 4_000):
        Event.objects.filter(pk__in=ids).update(until=number)
    coming = [(event, draft) for event, draft in swaps if draft]
    rows = [
        Event(
            dataset=directory.cycle.dataset,
            name=draft.name,
            kind=draft.kind,
            first_day=draft.first_day,
            last_day=draft.last_day,
            attributes=list(map(list, draft.scope.attributes)),
            names_series=draft.scope.series is not None,
            keys=[directory.keys[one] for one in sorted(draft.scope.series or ())],
            stated=draft.stated,
            since=number,
            replaces=old,
            by=by,
        )
        for old, draft in coming
    ]
    events = Event.objects.bulk_create(rows, batch_size=1_000)
    links = (
        link(event_id=event.pk, series_id=series)
        for event, (_, draft) in zip(events, coming, strict=True)
        for series in draft.scope.series or ()
    )
    link.objects.bulk_create(links, batch_size=2_000)
    return events


def _audit(
    directory: Directory, pairs: Sequence[tuple[Draft | None, Draft | None]], said: str, by: User
) -> None:
    def words(draft: Draft) -> str:
        days = days_in_words(directory.cycle.dataset.timeline, draft.first_day, draft.last_day)
        size = "" if draft.stated is None else f", {format_ratio(draft.stated, signed=True)}"
        return f"{draft.name} ({draft.kind}), {days}, {directory.words(draft.scope)}{size}"

    if len(pairs) > 1:
        audit.record(by=by, action="events imported", summary=f"{directory.cycle}: {said}")
    for old, new in pairs if len(pairs) <= AUDITED_SINGLY else ():
        action = "changed" if old and new else "added" if new else "removed"
        told = " is now ".join(words(one) for one in (old, new) if one)
        audit.record(by=by, action=f"event {action}", summary=f"{directory.cycle}: {told}")


def _forecast_again(
    change: CalendarChange, directory: Directory, pairs: Sequence[tuple[Draft | None, Draft | None]]
) -> list[Chunk]:
    """Starts the run, if one is needed. Returns what has to follow it."""
    cycle, spans = change.cycle, spans_ahead(change.cycle)
    moved, learns = [], False
    for old, new in pairs:
        is_same = bool(old and new and (old.kind, old.place) == (new.kind, new.place))
        if not (is_same and old and new and old.name == new.name):
            within = [one for one in (old, new) if one and one.first_day < spans.stop[-1]]
            learns |= not is_same and any(one.first_day < spans.first[0] for one in within)
            moved += within
    if not (touched := directory.history_ids(one.scope for one in moved)):
        change.said += ["No system forecast changes."]
        return []
    if learns:
        change.said += ["The history is touched, so the effects were learned again."]
    is_whole = learns or not Lesson.objects.filter(cycle=cycle).exists()
    comparing = routines.comparing_chunk(change, touched)
    note_restated(cycle, touched, change.by, for_all=True)
    ids, title = history_ids(cycle) if is_whole else touched, f"Forecasting {cycle.dataset} again"
    change.job = rerun(cycle, ids, title=title, by=change.by, with_totals=is_whole)
    return [comparing]


def _start(change: CalendarChange, chunks: list[Chunk], event: Event | None) -> None:
    if change.job:
        add_chunks(change.job, chunks)
    elif chunks:
        title = f"Updating the events of {change.cycle.dataset}"
        change.job = start_job(title=title, by=change.by, chunks=chunks)
    if change.job:
        change.job.result_url = address_of(change, event)
        change.job.save(update_fields=["result_url"])
    change.save()


def _of_withdrawal(withdrawn: Withdrawn) -> list[str]:
    counted = {
        f"The size stated before is taken out of {withdrawn.series:,} series.": withdrawn.series,
        "The request to a manager for the size stated before is withdrawn.": withdrawn.requests,
        f"In {withdrawn.kept:,} series someone has typed over the stated size since, and those "
        "numbers stay. Look at them again.": withdrawn.kept,
    }
    return [sentence for sentence, count in counted.items() if count]
