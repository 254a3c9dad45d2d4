"""Freezing a cycle, and what a manager has to know first."""

from dataclasses import dataclass

import numpy as np
from django.db import transaction
from django.utils import timezone

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.forecasts import routines
from fdss.forecasts.runs import is_running_in, ledger_of, rerun, unforecast_in
from fdss.jobs.models import Job
from fdss.jobs.services import add_chunks
from fdss.review.approvals import count_waiting
from fdss.review.routines.cycles import store_actuals
from fdss.review.routines.looking_back import look_back_chunks
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle
from fdss.totals.models import Ledger, Sums
from fdss.workbench.adjusting.carrying import reaching_past
from fdss.workbench.task import share_of
from fdss.workbench.totals.changes import spread_later, undo_later
from forecasting.arrays import Floats, window


def why_not_publish(cycle: Cycle) -> str:
    if is_running_in(cycle, routines.forecast.name, store_actuals.name):
        return "Forecasts are still being made. Publish once the run has ended."
    if is_running_in(cycle, spread_later.name, undo_later.name):
        return "A change to a total is still being spread. Publish once that has ended."
    if (count := count_waiting(cycle)) and cycle.is_solo:
        return "A large change is not yet confirmed. Confirm or withdraw it first."
    if count:
        are, them = ("request is", "it") if count == 1 else ("requests are", "them")
        return f"{count} {are} waiting for a manager. Approve or reject {them} first."
    return ""


def what_is_lacking(cycle: Cycle) -> str:
    if not (count := unforecast_in(cycle).count()):
        return "The series are not reconciled: a run ended early." * _lacks_reconciling(cycle)
    return (
        f"{count:,} of the {cycle.size:,} series {'has' if count == 1 else 'have'} no forecast, or "
        "one that is out of date, because a run failed or was cancelled."
    )


def _lacks_reconciling(cycle: Cycle) -> bool:
    is_reconciled = Ledger.objects.filter(cycle=cycle, is_reconciled=True).exists
    return cycle.dataset.reconciles and not (
        is_reconciled() or is_running_in(cycle, routines.total_up.name)
    )


def left_behind(cycle: Cycle) -> int:
    """Series with adjustments beyond the next period, in a dataset that does not carry them."""
    carries = cycle.dataset.carries_adjustments
    return 0 if carries else reaching_past(cycle, cycle.origin + 1).count()


@transaction.atomic
def publish(cycle: Cycle, *, by: User, go_on: bool = False) -> None:
    """With `go_on`, even though series lack a forecast."""
    lock_open_cycle(cycle)
    if refusal := why_not_publish(cycle):
        raise InputError(refusal)
    if (lacking := what_is_lacking(cycle)) and not go_on:
        raise InputError(f"{lacking} Run it again, or choose to go on without (go_on=true).")
    cycle.published_at, cycle.published_by = timezone.now(), by
    cycle.save(update_fields=["published_at", "published_by"])
    audit.record(by=by, action="cycle published", summary=f"{cycle}. {lacking}".rstrip(". "))


@transaction.atomic
def complete(cycle: Cycle, *, by: User) -> Job:
    ids = list(unforecast_in(cycle).values_list("pk", flat=True))
    if not (ids or _lacks_reconciling(cycle)):
        raise InputError("Every series has its forecast already.")
    job = rerun(cycle, ids, title=f"Completing {cycle}", by=by)
    add_chunks(job, look_back_chunks(cycle))
    return job


@dataclass(frozen=True)
class Totals:
    """Over all of a cycle's series, for each period of its horizon."""

    periods: list[str]
    system: Floats
    final: Floats
    last_cycle: Floats  # Its final forecast; NaN where it did not reach.

    @property
    def from_system(self) -> float | None:
        return share_of(self.final, self.system)

    @property
    def shared_periods(self) -> int:
        return int(np.isfinite(self.last_cycle).sum())

    @property
    def from_last_cycle(self) -> float | None:
        return share_of(self.final, self.last_cycle)


def totals_of(cycle: Cycle, *, by: User) -> Totals | None:
    """None if the series do not add up, or while they are being added up."""
    if not cycle.dataset.adds_up or (ledger := ledger_of(cycle, by=by)) is None:
        return None
    start, name = cycle.origin + 1, cycle.dataset.timeline.name
    top = Sums.objects.filter(total__cycle=cycle, total__level=0, in_money=False)
    system, final, last_plan = top.values_list("system", "final", "last_plan").get()
    last_cycle = window(ledger.last_plan_start or 0, last_plan, start, cycle.horizon)
    return Totals(
        [name(start + offset) for offset in range(cycle.horizon)], system, final, last_cycle
    )
