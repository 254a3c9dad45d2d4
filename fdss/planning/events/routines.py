"""What follows the forecasts in the job of a change to the calendar."""

from collections.abc import Iterator, Sequence

import numpy as np
from django.db.models import Sum

from fdss.events.calendar import events_in, shares_ahead
from fdss.events.models import CalendarChange, Event
from fdss.forecasts.models import SystemForecast
from fdss.forecasts.restating import effect_in_words
from fdss.forecasts.routines import SUMMING_UP, cycle_with
from fdss.jobs.models import Chunk, Job
from fdss.jobs.routines import Outcome, routine
from fdss.jobs.services import batches
from fdss.planning.events.drafts import Why
from fdss.planning.events.hidden import AT_ONCE, has_moved
from fdss.planning.events.sizes import apply_size
from fdss.planning.events.standing import Calendar
from fdss.planning.events.uncovering import Uncovering, uncover
from fdss.series.cycles import lock_open_cycle
from fdss.workbench.models import Adjustment, Reason, TaskState
from forecasting.arrays import window

COMPARING, SIZING, EXPLAINING = range(SUMMING_UP + 1, SUMMING_UP + 4)
EVENTS_IN_A_CHUNK, MOST_SAID = 10, 200


def comparing_chunk(change: CalendarChange, ids: list[int]) -> Chunk:
    was = _system_total(ids)
    return compare.chunk(stage=COMPARING, **_about(change), ids=ids, was=was)


def sizing_chunks(change: CalendarChange, events: Sequence[Event], why: Why) -> list[Chunk]:
    ids = [one.pk for one in events if shares_ahead(change.cycle, one).any()]
    said = {"reason_id": why.reason and why.reason.pk, "note": why.note}
    return [
        size.chunk(stage=SIZING, **_about(change), event_ids=batch, **said)
        for batch in batches(ids, EVENTS_IN_A_CHUNK)
    ]


def explaining_chunk(change: CalendarChange, event: Event) -> Chunk:
    return explain.chunk(stage=EXPLAINING, **_about(change), event_id=event.pk)


def uncovering_chunks(
    change: CalendarChange, event: Event, ids: list[int], way: Uncovering
) -> list[Chunk]:
    return [
        let_through.chunk(stage=SIZING, **_about(change), event_id=event.pk, ids=batch, way=way)
        for batch in batches(ids, AT_ONCE)
    ]


@routine("events.compare", "Comparing the forecasts", repeats=False)
def compare(job: Job, *, cycle_id: int, change_id: int, ids: list[int], was: float) -> Outcome:
    many = f"For the {len(ids):,} series touched, the system"
    whose = many if len(ids) > 1 else "The series’ system"
    said = [effect_in_words(whose, was, _system_total(ids), cycle_with(cycle_id))]
    if count := sum(_hidden_moves(ids)):
        said.append(
            f"{count:,} series {'was' if count == 1 else 'were'} adjusted in periods where the "
            "system forecast has moved since. Adjusted numbers stay as they are, so the final "
            "forecast does not follow there until you change or undo them."
        )
    return Outcome(lambda: _tell(change_id, said))


@routine("events.size", "Adjusting by the stated sizes", acts=True, repeats=False)
def size(
    job: Job, *, cycle_id: int, change_id: int, event_ids: list[int], reason_id: int, note: str
) -> Outcome:
    def save() -> None:
        lock_open_cycle(cycle := cycle_with(cycle_id))
        calendar, why = Calendar(cycle), Why(Reason.objects.filter(pk=reason_id).first(), note)
        for event in events_in(cycle).filter(pk__in=event_ids):
            sized = apply_size(calendar.standing_of(event), why, by=job.started_by)
            _tell(change_id, sized.said, sized.refused)

    return Outcome(save)


@routine("events.uncover", "Letting the event through", acts=True, repeats=False)
def let_through(
    job: Job, *, cycle_id: int, change_id: int, event_id: int, ids: list[int], way: str
) -> Outcome:
    def save() -> None:
        lock_open_cycle(cycle := cycle_with(cycle_id))
        for event in events_in(cycle).filter(pk=event_id):
            _tell(change_id, uncover(cycle, event, ids, Uncovering(way), job.started_by))

    return Outcome(save)


@routine("events.explain", "Comparing the forecasts", repeats=False)
def explain(job: Job, *, cycle_id: int, change_id: int, event_id: int) -> Outcome:
    cycle = cycle_with(cycle_id)
    events = events_in(cycle).filter(pk=event_id)
    said = [Calendar(cycle).standing_of(event).basis for event in events]
    return Outcome(lambda: _tell(change_id, said))


def _hidden_moves(ids: Sequence[int]) -> Iterator[bool]:
    """For each adjusted series, whether the system forecast has moved under its numbers."""
    standing = TaskState.objects.filter(pk__in=ids, history__forecast__isnull=False).values(
        "standing"
    )
    for made in (
        Adjustment.objects.filter(pk__in=standing).select_related("history__forecast").iterator()
    ):
        now = made.history.forecast
        system = window(now.start, now.point, made.start, len(made.system))
        yield bool((has_moved(made.system, system) & np.isfinite(made.numbers)).any())


def _about(change: CalendarChange) -> dict[str, int]:
    return {"cycle_id": change.cycle_id, "change_id": change.pk}


def _tell(change_id: int, said: list[str], refused: Sequence[tuple[str, str]] = ()) -> None:
    for change in CalendarChange.objects.select_for_update().filter(pk=change_id):
        change.said, change.refused = (change.said + said)[:MOST_SAID], [*change.refused, *refused]
        change.save(update_fields=["said", "refused"])


def _system_total(ids: Sequence[int]) -> float:
    parts = (SystemForecast.objects.filter(pk__in=batch) for batch in batches(ids, 4_000))
    return float(sum(part.aggregate(sum=Sum("total"))["sum"] or 0 for part in parts))
