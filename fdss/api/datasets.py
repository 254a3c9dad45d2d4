"""Uploads, runs, jobs and publishing."""

from datetime import datetime
from typing import Any, Literal, Self

from django.core.exceptions import PermissionDenied
from ninja import Field, File, Form, Query, Router, Schema, Status, UploadedFile

from fdss.accounts.access import Request
from fdss.api.schemas import JobOut, Page, Paging, Text, answers
from fdss.forecasts.routines import history_ids
from fdss.forecasts.runs import change_settings, confirm_upload, rerun
from fdss.jobs.services import job_for
from fdss.review import actuals, publishing
from fdss.review.thinning import USUALLY_KEPT, Thinning
from fdss.series.access import cycle_for, dataset_for, datasets_of, may_change
from fdss.series.holidays import calendar_named
from fdss.series.joining import Join
from fdss.series.models import Adding, Cycle, Dataset
from fdss.series.precedents import remembered_options
from fdss.series.uploads import receive_upload
from fdss.tables.limits import MAX_PERIODS
from fdss.tables.options import ReadOptions, WeekNumbers
from forecasting.context import MAX_HORIZON
from forecasting.frequency import Frequency

router = Router(tags=["Datasets and jobs"])


class Reading(Schema):
    """As the command's reading flags."""

    sheet: Text | None = None
    encoding: Text | None = None
    series_columns: Text | None = Field(None, description="Separated by commas.")
    period_column: Text | None = None
    value_column: Text | None = None
    drivers: Text | None = Field(None, description="Columns known ahead, separated by commas.")
    count_rows: bool | None = None
    row_order: bool | None = None
    frequency: Frequency | None = None
    fiscal_year_start: int | None = Field(None, ge=1, le=12, description="A month's number.")
    fiscal_year_named: Literal["start", "end"] | None = None
    week_numbers: WeekNumbers | None = None
    period_dates: Literal["first", "last"] | None = None
    season_length: int | None = Field(None, ge=1, le=MAX_PERIODS)
    date_order: Literal["day-first", "month-first"] | None = None
    decimal: Literal[".", ","] | None = None
    duplicates: Literal["sum", "mean", "refuse"] | None = None
    gaps: Literal["missing", "zero"] | None = None
    drop_incomplete: bool | None = None
    join_sheets: bool | None = None
    subtotals: Literal["drop", "keep"] | None = None
    final_zeros: Literal["drop", "keep"] | None = None
    letter_case: Literal["ignore", "keep"] | None = None

    def options(self, remembered: dict[str, Any]) -> ReadOptions:
        given = self.model_dump(include=set(Reading.model_fields), exclude_none=True, mode="json")
        for option in given.keys() & {"series_columns", "drivers"}:
            given[option] = [name.strip() for name in given[option].split(",") if name.strip()]
        return ReadOptions.from_json(remembered | given)


class NewDataset(Reading):
    name: Text = Field(min_length=1, max_length=200)
    horizon: int = Field(ge=1, le=MAX_HORIZON)
    rules: Literal["", "paper", "adaptive"] = Field("", description="Else adaptive from 30 series.")
    estimate: Literal["mean", "median"] = "mean"
    borrow: bool = Field(True, description="Young series take their season from related ones.")
    hierarchy: Text = Field("", description="Columns, as in state/region,purpose.")
    adding: Adding | None = Field(None, description="Else reconciled only with a hierarchy.")
    price_attribute: Text = Field("", description="The column with each series' unit price.")
    currency: Text = Field("", max_length=10)
    holidays: Text = Field("", description="A country or region, such as US or AU-VIC.")
    holidays_by: Text = Field("", description="A column whose values name countries or regions.")


class NewActuals(Reading):
    keep_vanished: bool = Field(True, description="Go on forecasting series that the file lacks.")
    confirm_series: bool = Field(False, description="Store it though it looks like a wrong file.")
    join: Join | None = Field(None, description="For lines that are a part of a stored period.")


class FiscalYearIn(Schema):
    start: int = Field(ge=1, le=12, description="A month's number.")


class CycleOut(Schema):
    id: int
    number: int
    origin: str = Field(description="The last period with an actual.")
    horizon: int
    series: int
    edition: int = Field(description="Grows with each file. To send when taking one back.")
    thinned_at: datetime | None
    published_at: datetime | None

    @classmethod
    def of(cls, cycle: Cycle) -> Self:
        return cls(
            id=cycle.pk,
            number=cycle.number,
            origin=cycle.dataset.timeline.iso(cycle.origin),
            horizon=cycle.horizon,
            series=cycle.size,
            edition=cycle.edition,
            published_at=cycle.published_at,
            thinned_at=cycle.thinned_at,
        )


class DatasetOut(Schema):
    id: int
    name: str
    frequency: str
    fiscal_year_start: int = Field(description="The month in which its years start.")
    adding: str
    hierarchy: list[list[str]] = Field(description="Nests of columns, which are crossed.")
    cycles: list[CycleOut] = Field(description="The latest comes last.")

    @classmethod
    def of(cls, dataset: Dataset) -> Self:
        cycles = sorted(map(CycleOut.of, dataset.cycles.all()), key=lambda cycle: cycle.number)
        return cls(
            id=dataset.pk,
            name=dataset.name,
            frequency=dataset.frequency,
            fiscal_year_start=dataset.fiscal_year_start,
            adding=dataset.adding,
            hierarchy=dataset.dimensions,
            cycles=cycles,
        )


@router.get("/datasets", response=answers(Page[DatasetOut]))
def list_datasets(request: Request, paging: Query[Paging]) -> Any:
    datasets = datasets_of(request.user).prefetch_related("cycles")
    return paging.of(datasets, lambda rows: list(map(DatasetOut.of, rows)))


@router.post("/datasets", response=answers(JobOut, 202))
def upload_history(request: Request, file: File[UploadedFile], new: Form[NewDataset]) -> Any:
    """Makes a dataset, and scores and forecasts it. A file that cannot be read fails the job."""
    holidays = calendar_named(new.holidays)
    upload = receive_upload(file, by=request.user)
    job = confirm_upload(
        upload,
        new.options({}),
        name=new.name,
        horizon=new.horizon,
        rules=new.rules,
        estimate=new.estimate,
        borrows=new.borrow,
        hierarchy=new.hierarchy,
        adding=new.adding or (Adding.RECONCILED if new.hierarchy else Adding.BOTTOM_UP),
        price_attribute=new.price_attribute,
        currency=new.currency,
        holidays=holidays,
        holidays_by=new.holidays_by,
    )
    return Status(202, JobOut.of(job))


@router.get("/datasets/{int:dataset_id}", response=answers(DatasetOut))
def get_dataset(request: Request, dataset_id: int) -> Any:
    return DatasetOut.of(dataset_for(request.user, dataset_id))


@router.put("/datasets/{int:dataset_id}/fiscal-year", response=answers(DatasetOut))
def set_fiscal_year(request: Request, dataset_id: int, new: FiscalYearIn) -> Any:
    """Quarters and years follow it. No period changes its dates."""
    dataset = dataset_for(request.user, dataset_id)
    if not may_change(request.user, dataset):
        raise PermissionDenied("Only a manager, an admin or whoever added a dataset can change it.")
    chosen = {"fiscal_year_start": new.start, "members": list(dataset.members.all())}
    change_settings(dataset, chosen, by=request.user)
    return DatasetOut.of(dataset)


@router.post("/datasets/{int:dataset_id}/actuals", response=answers(JobOut, 202))
def upload_actuals(
    request: Request, dataset_id: int, file: File[UploadedFile], new: Form[NewActuals]
) -> Any:
    """New periods open the next cycle, once the latest is published.

    Corrections and new series are added to an open cycle. A file with nothing new does nothing.
    """
    dataset = dataset_for(request.user, dataset_id)
    upload = receive_upload(file, by=request.user, adds_to=dataset)
    job = actuals.confirm_actuals(
        upload,
        new.options(remembered_options(dataset)),
        keep_vanished=new.keep_vanished,
        confirm_series=new.confirm_series,
        join=new.join,
    )
    return Status(202, JobOut.of(job))


class ThinningOut(Schema):
    cycles: list[int] = Field(description="Their numbers.")
    files: int = Field(description="How many uploaded files go.")
    job: int | None


@router.post("/datasets/{int:dataset_id}/thin", response=answers(ThinningOut))
def thin_out(
    request: Request,
    dataset_id: int,
    keep: int = USUALLY_KEPT,
    *,
    preview: bool = False,
    compact: bool = False,
) -> Any:
    """Thins out all but the latest `keep` cycles, for good. With none left it does nothing."""
    if not request.user.is_admin:
        raise PermissionDenied("Only an admin can thin out cycles.")
    thinning = Thinning(dataset_for(request.user, dataset_id), keep)
    numbers, files = [one.number for one in thinning.cycles], len(thinning.file_sizes)
    job = thinning.start(compacts=compact, by=request.user).pk if numbers and not preview else None
    return ThinningOut(cycles=numbers, files=files, job=job)


@router.post("/cycles/{int:cycle_id}/run", response=answers(JobOut, 202))
def run_again(request: Request, cycle_id: int) -> Any:
    """Scores and forecasts an open cycle again. Adjustments stay."""
    cycle = cycle_for(request.user, cycle_id)
    title = f"Forecasting {cycle.dataset} again"
    return Status(202, JobOut.of(rerun(cycle, history_ids(cycle), title=title, by=request.user)))


@router.post("/cycles/{int:cycle_id}/publish", response=answers(CycleOut))
def publish(request: Request, cycle_id: int, go_on: bool = False) -> Any:
    """With `go_on`, even though some series lack a forecast."""
    if not request.user.can_manage:
        raise PermissionDenied("Only a manager or an admin can publish.")
    cycle = cycle_for(request.user, cycle_id)
    publishing.publish(cycle, by=request.user, go_on=go_on)
    return CycleOut.of(cycle)


@router.post("/cycles/{int:cycle_id}/take-back", response=answers(DatasetOut))
def take_back(request: Request, cycle_id: int, edition: int) -> Any:
    """Takes back an open cycle's latest file and, if that opened it, the cycle with its work."""
    cycle = cycle_for(request.user, cycle_id)
    actuals.take_back(cycle, edition=edition, by=request.user)
    return DatasetOut.of(dataset_for(request.user, cycle.dataset_id))


@router.get("/jobs/{int:job_id}", response=answers(JobOut))
def get_job(request: Request, job_id: int) -> Any:
    return JobOut.of(job_for(request.user, job_id))
