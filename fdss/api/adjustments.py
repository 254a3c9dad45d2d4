"""Adjusting, under the same policy as on the pages."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, Self

import numpy as np
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status
from pydantic import FiniteFloat

from fdss.accounts.access import Request
from fdss.api.results import ForecastOut
from fdss.api.schemas import Page, Paging, Text, answers
from fdss.errors import InputError
from fdss.guidance.plan import Step
from fdss.series.access import any_cycle_for, cycle_for
from fdss.series.models import Cycle
from fdss.tables.parsing.periods import period_named
from fdss.tables.timeline import Timeline
from fdss.workbench.adjusting.adjustments import submit_adjustment
from fdss.workbench.adjusting.process import take_step
from fdss.workbench.adjusting.proposals import Proposal
from fdss.workbench.knowledge import changes
from fdss.workbench.models import Adjustment, Reason
from fdss.workbench.task import Task, task_in, task_of
from forecasting.arrays import Floats
from forecasting.knowledge import CausalForces

router = Router(tags=["Adjustments"])


class AdjustmentIn(Schema):
    series: Text
    version: int = Field(description="As last read. If someone has changed it since: 409.")
    values: dict[Text, FiniteFloat | None] = Field(
        description="By period. Null goes back to the system forecast; other periods stay."
    )
    reason: Text = Field(description="One of the admin's reasons, by name.")
    note: Text = ""

    def proposal(self, task: Task) -> Proposal:
        numbers = numbers_with(self.values, task.draft, task.forecast.start, task.cycle)
        return Proposal(numbers, reason_named(self.reason), self.note, Adjustment.Way.API)


def numbers_with(
    values: Mapping[str, float | None], numbers: Floats, start: int, cycle: Cycle
) -> Floats:
    numbers = numbers.copy()
    for period, value in values.items():
        offset = period_named(period, cycle.dataset.timeline) - start
        if not 0 <= offset < len(numbers):
            raise InputError(f"{period} is not one of the periods that are being forecast.")
        numbers[offset] = np.nan if value is None else value
    return numbers


def reason_named(name: str) -> Reason:
    reasons = Reason.objects.filter(is_active=True)
    if reason := reasons.filter(name__iexact=name).first():
        return reason
    raise InputError(f"The reason is one of: {'; '.join(map(str, reasons))}.")


class AdjustmentOut(Schema):
    id: int
    series: str
    values: dict[str, float]
    reason: str = Field(description="Of this change. Forecasts give each period's own.")
    note: str
    by: str
    at: datetime
    state: str = Field(description="applied, waiting (for a manager), approved or rejected")
    undone: bool
    carried: bool = Field(description="It comes from an earlier cycle.")
    advice: list[str]

    @classmethod
    def of(cls, made: Adjustment, timeline: Timeline) -> Self:
        pairs = zip(timeline.isos(made.start, len(made.numbers)), made.numbers, strict=True)
        return cls(
            id=made.pk,
            series=made.history.series.key,
            values={period: value for period, value in pairs if np.isfinite(value)},
            reason=made.reason.name,
            note=made.note,
            by=made.by.username,
            at=made.at,
            state=made.state,
            undone=made.undone_at is not None,
            carried=made.way == Adjustment.Way.CARRIED,
            advice=[advice["text"] for advice in made.advice],
        )


class StepIn(Schema):
    series: Text
    step: Step
    causal_forces: CausalForces | None = Field(None, description="For the step `forces`.")


@router.get("/cycles/{int:cycle_id}/adjustments", response=answers(Page[AdjustmentOut]))
def list_adjustments(request: Request, cycle_id: int, paging: Query[Paging]) -> Any:
    """Every one that was submitted, the oldest first."""
    cycle = any_cycle_for(request.user, cycle_id)
    made = Adjustment.objects.filter(history__in=cycle.states.values("history")).order_by("pk")
    rows, timeline = made.select_related("history__series", "reason", "by"), cycle.dataset.timeline
    return paging.of(rows, lambda page: [AdjustmentOut.of(one, timeline) for one in page])


@router.post("/cycles/{int:cycle_id}/adjustments", response=answers(AdjustmentOut, 201))
def adjust(request: Request, cycle_id: int, new: AdjustmentIn) -> Any:
    task = _task(request, cycle_id, new.series)
    made = submit_adjustment(task, new.proposal(task), seen=new.version, by=request.user)
    return Status(201, AdjustmentOut.of(made, task.cycle.dataset.timeline))


@router.post("/cycles/{int:cycle_id}/steps", response=answers(ForecastOut))
def take_a_step(request: Request, cycle_id: int, new: StepIn) -> Any:
    """Stating the forces scores and forecasts the series again."""
    task = _task(request, cycle_id, new.series)
    if new.step is not Step.FORCES:
        take_step(task, new.step)
    elif new.causal_forces:
        changes.state(task, {"causal_forces": new.causal_forces}, by=request.user)
    else:
        raise InputError("This step is taken by giving causal_forces.")
    return ForecastOut.of(task_of(task.history))


def _task(request: Request, cycle_id: int, key: str) -> Task:
    cycle = cycle_for(request.user, cycle_id)
    return task_in(cycle, get_object_or_404(cycle.dataset.series, key=key).pk)
