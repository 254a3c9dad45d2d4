"""Planned values of drivers, under the same policy as on the pages."""

from math import isnan, nan
from typing import Any, Literal

from django.shortcuts import get_object_or_404
from ninja import Field, File, Form, Query, Router, Schema, UploadedFile
from pydantic import FiniteFloat

from fdss.accounts.access import Request
from fdss.api.schemas import JobOut, Page, Paging, Text, answers
from fdss.errors import InputError
from fdss.series.access import cycle_for
from fdss.series.models import Cycle, Planned
from fdss.series.uploads import discard_upload, receive_upload
from fdss.tables.errors import ReadError
from fdss.tables.lists.plans import PlanRows
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.periods import period_named
from fdss.tables.reading import Notes, quoted, some_of
from fdss.workbench.drivers.batches import Batch, apply_batch, batch_in, batch_of, check_has_drivers
from fdss.workbench.drivers.schedules import Schedule, schedules_of

router = Router(tags=["Planned values"])


class PlannedOut(Schema):
    series: str
    values: dict[str, dict[str, float]] = Field(description="By driver and period.")


class PlanIn(Schema):
    series: Text = Field("", description="With neither this nor attributes, it is for all.")
    attributes: dict[Text, Text] = Field(default_factory=dict)
    values: dict[Text, dict[Text, FiniteFloat | None]] = Field(
        description="By driver and period. Null goes back to what came with the history."
    )

    def rows(self, cycle: Cycle, number: int) -> PlanRows:
        names, values = {name.casefold(): name for name in cycle.drivers}, {}
        for name, given in self.values.items():
            if name.casefold() not in names:
                known = some_of(list(map(quoted, cycle.drivers)))
                raise InputError(f"There is no driver {quoted(name)}. There is {known}.")
            values[names[name.casefold()]] = {
                period_named(period, cycle.dataset.timeline): nan if value is None else value
                for period, value in given.items()
            }
        narrowing = self.attributes | ({"series": self.series} if self.series else {})
        return PlanRows(tuple(narrowing.items()), values, f"plan {number}")


class Sending(Schema):
    note: Text = Field("", description="Where the values come from. Needed unless previewing.")
    preview: bool = Field(False, description="Only say what would change.")


class PlansIn(Sending):
    plans: list[PlanIn] = Field(min_length=1)


class PlanFile(Sending):
    sheet: Text = ""
    encoding: Text = ""
    date_order: Literal["", "day-first", "month-first"] = ""
    decimal: Literal["", ".", ","] = ""


class PlansOut(Schema):
    series: int = Field(description="How many change.")
    values: int
    unchanged: int
    refused: dict[str, str] = Field(description="By series, why. The others are not affected.")
    notes: list[str]
    job: JobOut | None = Field(description="Forecasts them again. Null if nothing was saved.")


@router.get("/cycles/{int:cycle_id}/planned-values", response=answers(Page[PlannedOut]))
def list_planned_values(
    request: Request, cycle_id: int, paging: Query[Paging], series: Text = ""
) -> Any:
    """Those that hold over the horizon, whether they came with the history or from a person."""
    cycle = cycle_for(request.user, cycle_id)
    rows = cycle.histories.select_related("series").order_by("pk")
    if series:
        rows = rows.filter(series=get_object_or_404(cycle.dataset.series, key=series))
    periods = cycle.dataset.timeline.isos(cycle.origin + 1, cycle.horizon)

    def shown(one: Schedule) -> PlannedOut:
        values = {
            name: {
                iso: value
                for period, iso in enumerate(periods, cycle.origin + 1)
                if not isnan(value := one.holding(name, period))
            }
            for name in cycle.drivers
        }
        return PlannedOut(series=one.history.series.key, values=values)

    return paging.of(rows, lambda page: list(map(shown, schedules_of(cycle, page))))


@router.post("/cycles/{int:cycle_id}/planned-values", response=answers(PlansOut))
def plan_values(request: Request, cycle_id: int, new: PlansIn) -> Any:
    """Where plans overlap, the one for the fewest series holds."""
    cycle = cycle_for(request.user, cycle_id)
    check_has_drivers(cycle)
    rows = [one.rows(cycle, number) for number, one in enumerate(new.plans, 1)]
    return _sent(request, batch_of(rows, cycle, Notes(), by=request.user), new, "The API")


@router.post("/cycles/{int:cycle_id}/planned-values/file", response=answers(PlansOut))
def upload_planned_values(
    request: Request, cycle_id: int, file: File[UploadedFile], new: Form[PlanFile]
) -> Any:
    """A column `period`, one for each driver, and `series` or attributes to narrow a row."""
    cycle = cycle_for(request.user, cycle_id)
    options = ReadOptions(**new.model_dump(exclude=set(Sending.model_fields)))
    upload = receive_upload(file, by=request.user)
    try:
        batch = batch_in(upload, cycle, options, by=request.user)
    except ReadError as error:
        error.name_fields()
        raise
    finally:
        discard_upload(upload)
    return _sent(request, batch, new, upload.name)


def _sent(request: Request, batch: Batch, how: Sending, source: str) -> PlansOut:
    """A nightly feed that has nothing new is no error."""
    job = None
    if not how.preview and (batch.passing or batch.refused):
        job = apply_batch(batch, source=source, way=Planned.Way.API, note=how.note, by=request.user)
    return PlansOut(
        series=len(batch.passing),
        values=batch.value_count,
        unchanged=batch.unchanged,
        refused={one.schedule.history.series.key: one.refusal for one in batch.refused},
        notes=[note.text for note in batch.notes],
        job=JobOut.of(job) if job else None,
    )
