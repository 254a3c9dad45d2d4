"""What becomes of adjustments to periods still ahead when the next cycle opens."""

from collections.abc import Sequence

import numpy as np
from django.db.models import QuerySet

from fdss.jobs.services import batches
from fdss.series.models import Cycle
from fdss.workbench.adjusting.attributions import Attribution, by_period, to_json
from fdss.workbench.adjusting.states import enter_standing
from fdss.workbench.models import Adjustment, Offer, TaskState
from fdss.workbench.task import share_of
from forecasting.arrays import overlaid, window
from forecasting.whole_units import rounded_along

Flag, Status = TaskState.Flag, TaskState.Status
UNREVIEWED = (Flag.CARRIED, Flag.MOVED)
LARGE_MOVE = 0.05, 0.2  # More than the usual error, but within these shares of the forecast.

Ahead = dict[int, tuple[float, Attribution]]  # By period.


def reaching_past(cycle: Cycle, period: int) -> QuerySet[TaskState]:
    return cycle.states.filter(standing__last_period__gt=period)


def carry_into(cycle: Cycle, last: Cycle) -> None:
    """In the transaction that opens the cycle, so that no cancelled run can lose them.

    What is not carried is offered: all of it if the dataset does not carry, and otherwise what
    lies beyond a horizon that has been shortened.
    """
    ids = dict(cycle.histories.values_list("series", "pk"))
    offered: dict[int, Ahead] = {
        old.history.series_id: _ahead(cycle, last.origin + 1, old)
        for old in last.offers.select_related("history").defer("history__values")
    }
    reach = cycle.origin + cycle.horizon * cycle.dataset.carries_adjustments
    for batch in batches(
        list(reaching_past(last, cycle.origin).values_list("pk", flat=True)), 1_000
    ):
        made = []
        states = TaskState.objects.filter(pk__in=batch, history__series__histories__cycle=cycle)
        for state in states.select_related("standing", "history__forecast"):
            assert state.standing
            series = state.history.series_id
            ahead = _ahead(cycle, state.standing.start, state.standing)
            carried = {period: one for period, one in ahead.items() if period <= reach}
            rest = offered.get(series, {}) | ahead
            offered[series] = {period: rest[period] for period in rest if period not in carried}
            if carried:
                made.append(_carried(cycle, ids[series], state, carried))
        TaskState.objects.bulk_create(
            TaskState(
                pk=one.history_id,
                cycle=cycle,
                standing=one,
                status=Status.ADJUSTED,
                flag=Flag.CARRIED,
            )
            for one in Adjustment.objects.bulk_create(made)
        )
        enter_standing(cycle, {one.history_id: one for one in made})
    offers = (
        _offer(cycle, ids[one], ahead) for one, ahead in offered.items() if ahead and one in ids
    )
    Offer.objects.bulk_create(offers, batch_size=1_000)


def check_carried(cycle: Cycle, ids: Sequence[int]) -> None:
    """Once these histories are forecast: list for review those whose system forecast has moved."""
    states = TaskState.objects.filter(
        pk__in=ids, flag__in=UNREVIEWED, history__forecast__isnull=False
    )
    for state in states.select_related("standing", "history__forecast"):
        assert state.standing
        made, forecast = state.standing, state.history.forecast
        now, reach = (
            window(forecast.start, values, made.start, len(made.numbers))
            for values in (forecast.point, (forecast.hi_80 - forecast.lo_80) / 2)
        )
        least = np.clip(reach, *(share * np.abs(made.system) for share in LARGE_MOVE))
        least = np.maximum(least, cycle.dataset.whole_units)  # One more or less is only rounding.
        has_moved = (np.abs(now - made.system) > least)[np.isfinite(made.numbers)].any()
        Adjustment.objects.filter(pk=made.pk).update(share=share_of(made.numbers, now))
        TaskState.objects.filter(pk=state.pk, flag__in=UNREVIEWED).update(
            flag=Flag.MOVED if has_moved else Flag.CARRIED,
            status=Status.TO_DO if has_moved else Status.ADJUSTED,
        )


def _ahead(cycle: Cycle, start: int, source: Adjustment | Offer) -> Ahead:
    return {
        period: (float(source.numbers[period - start]), attribution)
        for period, attribution in by_period(source.attributions).items()
        if period > cycle.origin
    }


def _as_fields(cycle: Cycle, ahead: Ahead, count: int) -> dict[str, object]:
    numbers = np.full(count, np.nan)
    for period, (number, _) in ahead.items():
        numbers[period - cycle.origin - 1] = number
    if cycle.dataset.whole_units:  # It may have been chosen since they were made.
        given = np.isfinite(numbers)
        numbers[given] = rounded_along(numbers[given])
    return {
        "numbers": numbers,
        "attributions": to_json({at: one for at, (_, one) in ahead.items()}),
    }


def _carried(cycle: Cycle, history_id: int, state: TaskState, ahead: Ahead) -> Adjustment:
    """Its `system` is the system forecast when someone last looked, so that drift adds up."""
    assert state.standing
    old, forecast, start = state.standing, state.history.forecast, cycle.origin + 1
    system = window(forecast.start, forecast.point, start, cycle.horizon)
    if state.flag in UNREVIEWED:
        system = overlaid(system, window(old.start, old.system, start, cycle.horizon))
    first = ahead[min(ahead)][1]
    approver = next((one.approved_by for _, one in ahead.values() if one.approved_by), None)
    made = Adjustment(
        history_id=history_id,
        start=start,
        **_as_fields(cycle, ahead, cycle.horizon),
        system=system,
        last_period=max(ahead),
        way=Adjustment.Way.CARRIED,
        reason_id=first.reason,
        note=first.note,
        by_id=first.by,
        policy_id=old.policy_id,
        plan=old.plan,
        advice=[],
        state=Adjustment.State.APPROVED if approver else Adjustment.State.APPLIED,
        decided_by_id=approver,
    )
    made.share = share_of(made.numbers, system)
    return made


def _offer(cycle: Cycle, history_id: int, ahead: Ahead) -> Offer:
    return Offer(
        history_id=history_id,
        cycle=cycle,
        **_as_fields(cycle, ahead, max(ahead) - cycle.origin),
        is_pending=min(ahead) <= cycle.origin + cycle.horizon,
    )
