"""Taking an event's stated size out of the adjustments again. Call these with the cycle locked.

An adjustment is a number, and is carried from cycle to cycle as one. So the periods that still
have the size are known by their note, and one that a person has typed over since is left alone.
"""

from collections.abc import Collection
from copy import copy
from dataclasses import dataclass

import numpy as np
from django.db.models import QuerySet
from django.utils import timezone

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.events.calendar import events_in
from fdss.jobs.services import batches, cancel_job
from fdss.series.models import Cycle
from fdss.workbench.adjusting.adjustments import filled, undo_latest
from fdss.workbench.adjusting.attributions import Attribution, by_period, to_json
from fdss.workbench.models import Adjustment, Offer, Sizing, TaskState, TotalChange
from fdss.workbench.task import task_of
from fdss.workbench.totals.members import AT_ONCE
from fdss.workbench.totals.parts import let_stand
from forecasting.arrays import Floats

State = TotalChange.State
Rest = tuple[Floats, dict[int, Attribution]]


@dataclass
class Withdrawn:
    series: int = 0
    requests: int = 0
    kept: int = 0  # Series in which someone has typed over it.


def sizings_in(cycle: Cycle) -> QuerySet[Sizing]:
    """Those that reach into the periods that this cycle forecasts."""
    ours = Sizing.objects.filter(cycle__dataset=cycle.dataset_id, cycle__number__lte=cycle.number)
    return ours.filter(last_period__gt=cycle.origin).exclude(withdrawn_in__number__lte=cycle.number)


def withdraw_outdated(cycle: Cycle, by: User) -> Withdrawn:
    """Those whose event has been moved, resized or removed."""
    return withdraw(cycle, sizings_in(cycle).exclude(events__in=events_in(cycle)), by)


def withdraw(cycle: Cycle, sizings: QuerySet[Sizing], by: User) -> Withdrawn:
    count = Withdrawn()
    for sizing in list(sizings.select_related("change__job").order_by("-pk")):
        later = set(sizings_in(cycle).filter(pk__gt=sizing.pk).values_list("note", flat=True))
        made = sizing.change.parts if sizing.change else sizing.adjustments
        for ids in batches(list(made.values_list("pk", flat=True)), AT_ONCE):
            _take_out(cycle, sizing, ids, later, by, count)
        if sizing.change and sizing.cycle_id == cycle.pk:
            _close(sizing.change, by, count)
        sizing.withdrawn_in = cycle
        sizing.save(update_fields=["withdrawn_in"])
        audit.record(by=by, action="event size withdrawn", summary=f"{cycle}: {sizing}")
    return count


def _close(change: TotalChange, by: User, count: Withdrawn) -> None:
    if change.job and change.job.is_running:
        cancel_job(change.job)
    if change.stands:
        change.state = State.UNDONE
        change.parts.filter(undone_at=None).update(undone_by=by, undone_at=timezone.now())
    elif change.state in (State.WAITING, State.SPREADING):
        change.state, count.requests = State.WITHDRAWN, count.requests + 1
    change.save(update_fields=["state"])


def _take_out(
    cycle: Cycle, sizing: Sizing, ids: Collection[int], later: set[str], by: User, count: Withdrawn
) -> None:
    rows = Adjustment.objects.filter(pk__in=ids).select_related("history", "replaces")
    made = {one.history.series_id: one for one in rows.defer("history__values")}
    offers = cycle.offers.filter(history__series__in=list(made)).select_related("history")
    for offer in offers.defer("history__values"):
        _out_of_offer(cycle, offer, _Part(made[offer.history.series_id], sizing, later))
    states = cycle.states.filter(history__series__in=list(made))
    standing: dict[int, Adjustment | None] = {}
    for state in states.select_related("history", "standing", "waiting"):
        part = _Part(made[state.history.series_id], sizing, later)
        if state.waiting and (asked := part.asked_in(state.waiting, state.standing)):
            undo_latest(task_of(state.history), by=by, periods=asked)
            count.requests += 1
            continue
        if state.waiting and (rest := part.out_of(state.waiting)):
            filled(state.waiting, *rest).save()
        if state.standing and (rest := part.out_of(state.standing)):
            standing[state.pk] = _instead_of(state.standing, part.made, *rest, by)
            if state.waiting:
                Adjustment.objects.filter(pk=state.waiting.pk).update(replaces=standing[state.pk])
        elif state.standing:
            count.kept += part.is_typed_over_in(state.standing)
            _out_of_earlier(state.standing, part, by)
    let_stand(cycle, standing, by)
    bare = TaskState.objects.filter(pk__in=list(standing), standing=None, waiting=None)
    bare.update(flag="", status=TaskState.Status.TO_DO)
    count.series += len(standing)


def _out_of_offer(cycle: Cycle, offer: Offer, part: "_Part") -> None:
    start = cycle.origin + 1
    if not (rest := part.out_of_numbers(start, offer.numbers, by_period(offer.attributions))):
        return
    offer.numbers, said = rest
    if not (left := np.flatnonzero(np.isfinite(offer.numbers)).tolist()):
        offer.delete()
        return
    offer.attributions = to_json({start + offset: said[start + offset] for offset in left})
    offer.is_pending &= left[0] < cycle.horizon
    offer.save()


def _out_of_earlier(newer: Adjustment, part: "_Part", by: User) -> None:
    """Or undoing what was typed over the size would bring it back."""
    while older := newer.replaces:
        if rest := part.out_of(older):
            newer.replaces = _instead_of(older, part.made, *rest, by)
            newer.save(update_fields=["replaces"])
            return
        newer = older


def _instead_of(
    standing: Adjustment, made: Adjustment, numbers: Floats, said: dict[int, Attribution], by: User
) -> Adjustment | None:
    before = made.replaces if made.history_id == standing.history_id else None
    Adjustment.objects.filter(pk=standing.pk).update(undone_by=by, undone_at=timezone.now())
    if before and not before.undone_at and np.array_equal(before.numbers, numbers, equal_nan=True):
        return before
    if not np.isfinite(numbers).any():
        return None
    rest = copy(standing)
    rest.pk, rest.replaces, rest._state.adding = None, None, True
    filled(rest, numbers, said).save()
    return rest


@dataclass(frozen=True)
class _Part:
    """What a stated size did to one series."""

    made: Adjustment
    sizing: Sizing
    later: set[str]  # The notes of sizes that may have been stacked on it.

    @property
    def periods(self) -> list[int]:
        said = by_period(self.made.attributions)
        return [period for period, one in said.items() if one.note == self.sizing.note]

    def asked_in(self, request: Adjustment, standing: Adjustment | None) -> list[int]:
        asked = by_period(request.attributions)
        stands = by_period(standing.attributions if standing else None)
        own = [at for at in self.periods if at in asked and asked[at].note == self.sizing.note]
        return [at for at in own if stands.get(at) != asked[at]]

    def is_typed_over_in(self, standing: Adjustment) -> bool:
        stood = self.made.state in (Adjustment.State.APPLIED, Adjustment.State.APPROVED)
        return stood and bool(set(self.periods) & set(by_period(standing.attributions)))

    def out_of(self, whole: Adjustment) -> Rest | None:
        """None if it holds nothing of this."""
        return self.out_of_numbers(whole.start, whole.numbers, by_period(whole.attributions))

    def out_of_numbers(
        self, start: int, whole: Floats, said: dict[int, Attribution]
    ) -> Rest | None:
        made, numbers = self.made, whole.copy()
        if made.state == Adjustment.State.REJECTED:
            return None
        earlier = by_period(made.replaces.attributions if made.replaces else None)
        for period in filter(said.__contains__, self.periods):
            at, own, note = period - start, period - made.start, said[period].note
            before = made.replaces.over(period, 1)[0] if made.replaces else np.nan
            if note == self.sizing.note and numbers[at] == made.numbers[own]:
                numbers[at] = before
            elif note in {self.sizing.note, *self.later} and made.numbers[own]:
                numbers[at] *= (made.system[own] if np.isnan(before) else before) / made.numbers[
                    own
                ]
                if note == self.sizing.note and np.isclose(numbers[at], made.system[own]):
                    numbers[at] = np.nan
            if note == self.sizing.note and period in earlier:
                said[period] = earlier[period]
        return None if np.array_equal(numbers, whole, equal_nan=True) else (numbers, said)
