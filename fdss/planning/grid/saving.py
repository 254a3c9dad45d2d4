"""Saving many rows at once. Each has its own outcome, and one that is refused stops no other.

Series come first, and then totals from the smallest up. A total is spread around the rows before it
that were typed in the same periods, so that every number ends up as it was typed.
"""

from collections.abc import Mapping

from django.db import transaction

from fdss.errors import InputError
from fdss.planning.grid.changes import Sending, SeriesRow, TotalRow
from fdss.planning.grid.keys import SERIES, group_for, histories_under, history_id_in
from fdss.planning.grid.typed import Outcome, Result, Typed
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle
from fdss.workbench.adjusting.states import ConflictError
from fdss.workbench.task import tasks_with

MOST_SPREAD = 5_000  # Series, over all the totals of one request. Further totals take a job each.
TypedRow = SeriesRow | TotalRow

UNSETTLED = {
    Result.WAITING: "waits for a manager",
    Result.JOB: "is spread by a job",
    Result.REFUSED: "is refused",
    Result.CONFLICT: "is refused",
}


@transaction.atomic
def save_rows(cycle: Cycle, typing: Mapping[str, Typed], sending: Sending) -> dict[str, Outcome]:
    """A preview takes the same way, writes only what a later row builds on, and is rolled back."""
    lock_open_cycle(cycle)
    rows = rows_for(cycle, typing)
    gone = "This row has no forecast in this cycle, or its series do not add up. Discard it."
    outcomes = {key: Outcome(Result.REFUSED, gone) for key in typing if key not in rows}
    for key, row in rows.items():  # Before any is written, or they would conflict with each other.
        try:
            row.check(sending.by)
        except ConflictError as error:
            outcomes[key] = _with_standing(Outcome(Result.CONFLICT, str(error)), row)
    spread = 0
    for key, row in rows.items():
        if key not in outcomes:
            spread += len(row.history_ids) if isinstance(row, TotalRow) else 0
            outcomes[key] = _settle(key, rows, outcomes, sending, as_job=spread > MOST_SPREAD)
    if sending.is_preview:
        transaction.set_rollback(True)
    else:  # The person's own saved rows are no conflict when the others are sent again.
        left = {key: typing[key] for key in rows if outcomes[key].result.keeps_typing}
        for key, row in rows_for(cycle, left).items():
            _with_standing(outcomes[key], row)
    return outcomes


def rows_for(cycle: Cycle, typing: Mapping[str, Typed]) -> dict[str, TypedRow]:
    """In the order in which they are saved, and without any that the cycle does not have."""
    of_series = [key for key in typing if history_id_in(key) is not None]
    tasks = tasks_with(cycle, histories_under(cycle, of_series))
    named = {f"{SERIES}{task.history.pk}": task for task in tasks}
    rows: dict[str, TypedRow] = {
        key: SeriesRow(named[key], typing[key]) for key in of_series if key in named
    }
    groups = {key: group_for(cycle, key) for key in typing if key not in of_series}
    for key, group in sorted(groups.items(), key=lambda pair: len(pair[1].history_ids)):
        if cycle.dataset.adds_up and group.history_ids:
            rows[key] = TotalRow(group, typing[key])
    return rows


def _settle(
    key: str,
    rows: Mapping[str, TypedRow],
    outcomes: Mapping[str, Outcome],
    sending: Sending,
    *,
    as_job: bool,
) -> Outcome:
    row, keys = rows[key], list(rows)
    place = keys.index(key)
    earlier = {other: rows[other] for other in keys[:place] if _meet(rows[other], row)}
    writes = not sending.is_preview or any(_meet(row, rows[other]) for other in keys[place + 1 :])
    for other, part in earlier.items():
        if fate := UNSETTLED.get(outcomes[other].result):
            text = f"It builds on {part.name}, which {fate}. Send it again once that is settled."
            return Outcome(Result.REFUSED, text)
    try:
        with transaction.atomic():
            if isinstance(row, SeriesRow):
                return row.settle(sending, writes=writes)
            held = {pk for part in earlier.values() for pk in part.history_ids}
            return row.settle(sending, held & row.history_ids, writes=writes, as_job=as_job)
    except InputError as error:
        return Outcome(Result.REFUSED, str(error), needs_steps=row.needs_steps)


def _meet(row: TypedRow, later: TypedRow) -> bool:
    """Whether both set some series in some period."""
    return (
        isinstance(later, TotalRow)
        and not row.typed.cells.keys().isdisjoint(later.typed.cells)
        and not later.history_ids.isdisjoint(row.history_ids)
    )


def _with_standing(outcome: Outcome, row: TypedRow) -> Outcome:
    outcome.seen, final = row.standing()
    outcome.now = {
        offset: float(final[offset]) for offset in row.typed.cells if offset < len(final)
    }
    return outcome
