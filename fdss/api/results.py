"""Scores, forecasts, exceptions and exports."""

from collections.abc import Callable
from typing import Any, Literal, Self

from ninja import Field, Query, Router, Schema

from fdss.accounts.access import Request
from fdss.api.schemas import Error, Page, Paging, Text, answers
from fdss.display.downloads import download
from fdss.errors import InputError
from fdss.review.kinds import KINDS, LARGE_CHANGES, viewed
from fdss.review.report import Entry, entries, listed
from fdss.series.access import any_cycle_for, cycle_for
from fdss.series.models import Cycle
from fdss.workbench.adjusting.attributions import Attribution
from fdss.workbench.exports.levels import file_name, rows_at
from fdss.workbench.surroundings import Surroundings
from fdss.workbench.task import Task, tasks_with

router = Router(tags=["Results"])


class Listing(Paging):
    series: Text | None = Field(None, description="Only the series with this key.")

    def tasks(self, cycle: Cycle, shown: Callable[[Task], Schema]) -> dict[str, Any]:
        """In the order of the file."""
        rows = cycle.histories.filter(forecast__isnull=False).order_by("series")
        if self.series is not None:
            rows = rows.filter(series__in=cycle.dataset.series.filter(key=self.series))
        ids = rows.values_list("pk", flat=True)
        return self.of(ids, lambda page: list(map(shown, tasks_with(cycle, page))))


class ScoreOut(Schema):
    series: str
    score: int
    label: str
    rules: list[int]
    reason: str
    features: dict[str, Any]

    @classmethod
    def of(cls, task: Task) -> Self:
        score = task.forecast.score
        return cls(
            series=task.series.key,
            score=score.points,
            label=score.label,
            rules=[rule.number for rule in score.worked_out.fired],
            reason=score.reason,
            features=score.detected,
        )


class AttributionOut(Schema):
    reason: str
    note: str
    by: str
    approved_by: str | None
    cycle: int = Field(description="The number of the cycle in which it was decided.")

    @classmethod
    def of(cls, one: Attribution, around: Surroundings) -> Self:
        return cls(
            reason=around.reasons[one.reason].name,
            note=one.note,
            by=around.people[one.by].username,
            approved_by=around.people[one.approved_by].username if one.approved_by else None,
            cycle=one.cycle,
        )


class ForecastOut(Schema):
    series: str
    label: str
    guided_as: str = Field(description="The label whose rules apply. It holds during a task.")
    method: str
    status: str = Field(description="to-do, accepted, adjusted or waiting")
    flag: str = Field(description="carried, moved or rejected, until someone has looked at it")
    version: int = Field(description="To send with an adjustment.")
    steps_left: list[str] = Field(description="To take, in order, before an adjustment.")
    periods: list[str]
    system: list[float]
    final: list[float]
    lo_80: list[float]
    hi_80: list[float]
    lo_95: list[float]
    hi_95: list[float]
    adjusted: dict[str, AttributionOut] = Field(description="By period.")

    @classmethod
    def of(cls, task: Task) -> Self:
        made = task.forecast
        return cls(
            series=task.series.key,
            label=made.label,
            guided_as=task.label,
            method=made.method,
            status=task.state.status,
            flag=task.state.flag,
            version=task.state.version,
            steps_left=[] if task.cycle.thinned_at else list(task.plan.steps_left),
            periods=task.cycle.dataset.timeline.isos(made.start, len(made.point)),
            system=made.point.tolist(),
            final=task.final.tolist(),
            adjusted={
                task.cycle.dataset.timeline.iso(period): AttributionOut.of(one, task.around)
                for period, one in sorted(task.attributions.items())
            },
            **{name: getattr(made, name).tolist() for name in ("lo_80", "hi_80", "lo_95", "hi_95")},
        )


class ExceptionOut(Schema):
    series: str
    size: float | None = Field(description="In the series' units.")
    reason: str
    status: str
    came_true: bool | None

    @classmethod
    def of(cls, entry: Entry) -> Self:
        return cls(
            series=entry.task.series.key,
            size=entry.finding.size if entry.finding else None,
            reason=entry.finding.reason if entry.finding else "",
            status=entry.case.status,
            came_true=entry.came_true,
        )


@router.get("/cycles/{int:cycle_id}/scores", response=answers(Page[ScoreOut]))
def list_scores(request: Request, cycle_id: int, listing: Query[Listing]) -> Any:
    return listing.tasks(cycle_for(request.user, cycle_id), ScoreOut.of)


@router.get("/cycles/{int:cycle_id}/forecasts", response=answers(Page[ForecastOut]))
def list_forecasts(request: Request, cycle_id: int, listing: Query[Listing]) -> Any:
    return listing.tasks(any_cycle_for(request.user, cycle_id), ForecastOut.of)


@router.get(
    "/cycles/{int:cycle_id}/exceptions",
    response=answers(Page[ExceptionOut]),
    description=f"The most alarming first. The kinds are {', '.join(KINDS)}. For falls and rises, "
    "`order=units` ranks by the units at stake, and `returns=true` lists the returns to normal, "
    "which a dataset may set apart.",
)
def list_exceptions(
    request: Request,
    cycle_id: int,
    paging: Query[Paging],
    kind: str = "fall-1",
    *,
    order: Literal["unusual", "units"] = "unusual",
    returns: bool = False,
) -> Any:
    cycle = cycle_for(request.user, cycle_id)
    if kind not in KINDS:
        raise InputError(f"kind is one of {', '.join(KINDS)}.")
    if returns and kind not in LARGE_CHANGES:
        raise InputError("Only falls and rises have returns to normal.")
    ids = listed(cycle, viewed(KINDS[kind], returns=returns, by_units=order == "units"), "all")
    return paging.of(
        ids, lambda page: list(map(ExceptionOut.of, entries(cycle, KINDS[kind], page)))
    )


@router.get(
    "/cycles/{int:cycle_id}/export", response={200: None, frozenset({400, 401, 404, 422}): Error}
)
def export(
    request: Request,
    cycle_id: int,
    layout: Literal["long", "wide", "baseline"] = "long",
    format: Literal["csv", "xlsx"] = "csv",
    level: Text = "",
) -> Any:
    """The same file as the worklist's. `level` is a level's name, or `all` with the series."""
    cycle = any_cycle_for(request.user, cycle_id)
    rows = rows_at(cycle, layout, format, level, by=request.user)
    return download(rows, name=file_name(cycle, layout, level), kind=format)
