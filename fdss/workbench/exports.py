"""A cycle's system and final forecasts as rows, in the order of the file."""

from collections.abc import Iterator
from itertools import repeat

from django.db.models import Min

from fdss.jobs.services import batches
from fdss.series.models import Cycle
from fdss.tables.writer import PeriodTexts, Row
from fdss.workbench.task import Task, tasks_with

NUMBERS = ["system_forecast", "final_forecast", "lo_80", "hi_80", "lo_95", "hi_95"]
ABOUT = ["method", "score", "label", "reason", "note", "version"]
SERIES_AT_ONCE = 1_000


def long_rows(cycle: Cycle) -> Iterator[Row]:
    names, periods = _attribute_names(cycle), PeriodTexts(cycle.dataset.timeline)
    yield ["series", *_headings(names), "period", *NUMBERS, *ABOUT]
    for task in _tasks(cycle):
        made, standing = task.forecast, task.state.standing
        numbers = (made.point, task.final, made.lo_80, made.hi_80, made.lo_95, made.hi_95)
        why = (standing.reason.name, standing.note) if standing else (None, None)
        about = (made.method, made.points, made.label, *why, task.state.version)
        columns = periods(made.start, cycle.horizon), *(one.tolist() for one in numbers)
        labels = _labels(task, names)
        yield from ((*labels, *row, *about) for row in zip(*columns, strict=True))


def wide_rows(cycle: Cycle) -> Iterator[Row]:
    """Series that ended long before the rest have periods of their own, and so columns too."""
    names, periods = _attribute_names(cycle), PeriodTexts(cycle.dataset.timeline)
    starts = cycle.forecasts.order_by().values_list("start", flat=True).distinct()
    columns = sorted({start + step for start in starts for step in range(cycle.horizon)})
    yield ["series", *_headings(names), *(periods(period, 1)[0] for period in columns)]
    for task in _tasks(cycle):
        before = repeat(None, columns.index(task.forecast.start))
        yield [*_labels(task, names), *before, *task.final.tolist()]


LAYOUTS = {"long": long_rows, "wide": wide_rows}


def _tasks(cycle: Cycle) -> Iterator[Task]:
    in_order = cycle.histories.order_by("series").values_list("pk", flat=True)
    for ids in batches(list(in_order), SERIES_AT_ONCE):
        yield from tasks_with(cycle, ids)


def _attribute_names(cycle: Cycle) -> list[str]:
    first_seen = (
        cycle.dataset.attributes.filter(series__histories__cycle=cycle)
        .values("name")
        .annotate(first=Min("pk"))
    )
    return [row["name"] for row in first_seen.order_by("first")]


def _headings(names: list[str]) -> list[str]:
    ours = ("series", "period", *NUMBERS, *ABOUT)
    return [f"{name} (attribute)" if name.lower() in ours else name for name in names]


def _labels(task: Task, names: list[str]) -> list[str | None]:
    own = {attribute.name: attribute.value for attribute in task.series.attributes.all()}
    return [task.series.key, *map(own.get, names)]
