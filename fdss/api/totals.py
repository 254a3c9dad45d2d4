"""Totals by level, and changes to them under the same policy as on the pages."""

from datetime import datetime
from typing import Any, Self

import numpy as np
from django.http import Http404, QueryDict
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status
from pydantic import FiniteFloat

from fdss.accounts.access import Request
from fdss.api.adjustments import numbers_with, reason_named
from fdss.api.schemas import Page, Paging, Text, answers
from fdss.errors import InputError
from fdss.series.access import any_cycle_for, cycle_for
from fdss.series.models import Cycle
from fdss.tables.reading import quoted
from fdss.totals.levels import level_named, levels_in, total_names
from fdss.totals.models import Sums
from fdss.workbench.adjusting.proposals import Proposal
from fdss.workbench.exports.levels import summed
from fdss.workbench.models import Adjustment, TotalChange
from fdss.workbench.totals.changes import change_total, undo_total
from fdss.workbench.totals.group import Group, take_steps_for_total
from fdss.workbench.totals.previews import Preview
from fdss.workbench.worklist.selection import Selection
from forecasting.arrays import Floats
from forecasting.hierarchy.levels import TOP, level_name
from forecasting.knowledge import CausalForces

router = Router(tags=["Totals"])


class LevelOut(Schema):
    level: str
    columns: list[str]
    totals: int


class TotalOut(Schema):
    total: str = Field(description="Its name, as in exports.")
    level: str
    attributes: dict[str, str]
    series: int
    label: str
    reason: str
    periods: list[str]
    system: list[float]
    final: list[float]

    @classmethod
    def of(cls, cycle: Cycle, name: str, sums: Sums, **more: Any) -> Self:
        attributes = dict(sums.total.attributes)
        return cls(
            total=name,
            level=level_name(tuple(attributes)),
            attributes=attributes,
            series=sums.total.size,
            label=sums.total.label,
            reason=sums.total.reason,
            periods=cycle.dataset.timeline.isos(cycle.origin + 1, cycle.horizon),
            system=sums.system.tolist(),
            final=sums.final.tolist(),
            **more,
        )


class OneTotalOut(TotalOut):
    version: int = Field(description="To send with a change.")
    steps_left: list[str] = Field(description="To take, all at once, before a change.")


class TotalStepsIn(Schema):
    total: Text
    causal_forces: CausalForces


class PreviewIn(Schema):
    total: Text
    values: dict[Text, FiniteFloat] = Field(description="New totals by period. The others stay.")
    reason: Text = Field(description="One of the admin's reasons, by name.")
    note: Text = ""
    keep: list[Text] = Field([], max_length=1_000, description="Series that are not to move.")

    def asked(self, cycle: Cycle) -> tuple[Proposal, list[int]]:
        numbers = numbers_with(self.values, np.full(cycle.horizon, np.nan), cycle.origin + 1, cycle)
        ids = dict(cycle.dataset.series.filter(key__in=self.keep).values_list("key", "pk"))
        if unknown := set(self.keep) - set(ids):
            raise InputError(f"There is no series {quoted(min(unknown))} to keep.")
        proposal = Proposal(numbers, reason_named(self.reason), self.note, Adjustment.Way.GROUP)
        return proposal, list(ids.values())


class TotalChangeIn(PreviewIn):
    version: int = Field(description="As last read. If any of its series has changed since: 409.")


class PreviewOut(Schema):
    version: int
    amounts: dict[str, float] = Field(description="What is added, by period.")
    series: int = Field(description="How many would move.")
    why_it_waits: str = Field(description="Empty if it needs no manager.")
    advice: list[str]


class TotalChangeOut(Schema):
    id: int
    name: str
    amounts: dict[str, float]
    series: int
    reason: str
    note: str
    by: str
    at: datetime
    state: str = Field(description=", ".join(TotalChange.State.values))
    why_it_waits: str
    advice: list[str]
    job: int | None = Field(description="A large change is spread or undone by a job.")

    @classmethod
    def of(cls, change: TotalChange) -> Self:
        return cls(
            id=change.pk,
            name=change.name,
            amounts=_by_period(change.cycle, change.amounts),
            series=change.series_count,
            reason=change.reason.name,
            note=change.note,
            by=change.by.username,
            at=change.at,
            state=change.state,
            why_it_waits=change.why_it_waits,
            advice=[advice["text"] for advice in change.advice],
            job=change.job_id,
        )


@router.get("/cycles/{int:cycle_id}/levels", response=answers(list[LevelOut]))
def list_levels(request: Request, cycle_id: int) -> Any:
    levels = levels_in(summed(any_cycle_for(request.user, cycle_id), by=request.user))
    return [LevelOut(level=one.name, columns=list(one.columns), totals=one.count) for one in levels]


@router.get("/cycles/{int:cycle_id}/totals", response=answers(Page[TotalOut]))
def list_totals(request: Request, cycle_id: int, paging: Query[Paging], level: Text = "") -> Any:
    """Level by level from the top, or those of one level."""
    cycle = any_cycle_for(request.user, cycle_id)
    ledger, names = summed(cycle, by=request.user), total_names(cycle)
    rows = Sums.objects.filter(total__in=cycle.totals.all(), in_money=False).order_by("total")
    if level:
        rows = rows.filter(total__level=level_named(ledger, level).number)
    return paging.of(
        rows.select_related("total").defer("actuals", "total__members", "total__history"),
        lambda page: [TotalOut.of(cycle, names[one.total_id], one) for one in page],
    )


@router.get("/cycles/{int:cycle_id}/total", response=answers(OneTotalOut))
def get_total(request: Request, cycle_id: int, total: Text = TOP) -> Any:
    return _shown(_group(request, cycle_id, total), total)


@router.post("/cycles/{int:cycle_id}/total/steps", response=answers(OneTotalOut))
def take_total_steps(request: Request, cycle_id: int, new: TotalStepsIn) -> Any:
    """The forces enter the total's own forecast in the next run."""
    group = _group(request, cycle_id, new.total)
    take_steps_for_total(group, new.causal_forces, by=request.user)
    return _shown(Group(group.cycle, group.selection), new.total)


@router.post("/cycles/{int:cycle_id}/total/preview", response=answers(PreviewOut))
def preview_total_change(request: Request, cycle_id: int, new: PreviewIn) -> Any:
    """Nothing is stored. A change that would be refused is refused here too."""
    group = _group(request, cycle_id, new.total)
    version, (proposal, kept) = group.version, new.asked(group.cycle)
    preview = Preview.of(group, proposal, kept)
    advice = group.advice_on(preview.amounts, request.user, proposal.reason)
    return PreviewOut(
        version=version,
        amounts=_by_period(group.cycle, preview.amounts),
        series=preview.spread.count,
        why_it_waits=preview.why_it_waits,
        advice=[one.text for one in advice if group.plan.stance.live_advice],
    )


@router.get("/cycles/{int:cycle_id}/total-changes", response=answers(Page[TotalChangeOut]))
def list_total_changes(request: Request, cycle_id: int, paging: Query[Paging]) -> Any:
    """The oldest first."""
    changes = any_cycle_for(request.user, cycle_id).total_changes.select_related("reason", "by")
    rows = changes.defer("members").order_by("pk")
    return paging.of(rows, lambda page: list(map(TotalChangeOut.of, page)))


@router.post("/cycles/{int:cycle_id}/total-changes", response=answers(TotalChangeOut, 201))
def change_a_total(request: Request, cycle_id: int, new: TotalChangeIn) -> Any:
    """It is spread over the total's unlocked series, or waits for a manager, as one."""
    group = _group(request, cycle_id, new.total)
    asked = group.cycle, group.selection, *new.asked(group.cycle)
    return Status(201, TotalChangeOut.of(change_total(*asked, seen=new.version, by=request.user)))


@router.post(
    "/cycles/{int:cycle_id}/total-changes/{int:change_id}/undo", response=answers(TotalChangeOut)
)
def undo_total_change(request: Request, cycle_id: int, change_id: int) -> Any:
    """Or withdraws it, while it waits."""
    change = get_object_or_404(cycle_for(request.user, cycle_id).total_changes, pk=change_id)
    undo_total(change, by=request.user)
    return TotalChangeOut.of(change)


def _group(request: Request, cycle_id: int, name: str) -> Group:
    cycle = cycle_for(request.user, cycle_id)
    summed(cycle, by=request.user)
    ids = {own: pk for pk, own in total_names(cycle).items()}
    if name not in ids:
        raise Http404
    query = get_object_or_404(cycle.totals.only("query", "cycle"), pk=ids[name]).query
    return Group(cycle, Selection.from_query(QueryDict(query.removeprefix("?"))))


def _shown(group: Group, name: str) -> OneTotalOut:
    sums = get_object_or_404(Sums, total=group.stored, in_money=False)
    steps = list(group.plan.steps_left)
    return OneTotalOut.of(group.cycle, name, sums, version=group.version, steps_left=steps)


def _by_period(cycle: Cycle, amounts: Floats) -> dict[str, float]:
    periods = cycle.dataset.timeline.isos(cycle.origin + 1, len(amounts))
    return {period: one for period, one in zip(periods, amounts.tolist(), strict=True) if one}
