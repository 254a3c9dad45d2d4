"""A cycle's exception report: each kind's findings, with what was done and what came of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from fdss.accounts.models import User
from fdss.jobs.services import batches
from fdss.review.finding import Finding
from fdss.review.kinds import KINDS, Kind, returns_of, viewed
from fdss.review.models import Case
from fdss.series.models import Cycle
from fdss.tables.writing.writer import Row
from fdss.workbench.task import Task, tasks_with
from fdss.workbench.worklist.selection import Selection

SHOWN = {"open": "Open", "mine": "Assigned to me", "closed": "Resolved or dismissed", "all": "All"}
ORDERS = {"unusual": "Most unusual first", "units": "Most units first"}
EVERY_SERIES = Selection()
HEADER = ["exception", "rank", "series", "size", "reason", "status", "assignee", "came_true"]


@dataclass(frozen=True)
class Entry:
    task: Task
    case: Case
    finding: Finding | None  # None once what was flagged is gone, such as an undone adjustment.
    actual: float | None

    def get_absolute_url(self) -> str:
        return reverse(
            "review:case", args=[self.case.cycle_id, self.case.kind, self.task.series.pk]
        )

    @property
    def came_true(self) -> bool | None:
        if self.finding is None or self.actual is None:
            return None
        return self.finding.came_true(self.actual)

    @property
    def period_name(self) -> str:
        return self.task.cycle.dataset.timeline.name(self.finding.period) if self.finding else ""


def listed(
    cycle: Cycle, kind: Kind, show: str, user: User | None = None, within: Selection = EVERY_SERIES
) -> QuerySet[Any, int]:
    """The ids of the histories. `show` is one of `SHOWN`."""
    cases = cycle.cases.filter(kind=kind.name).order_by("pk")
    closed = cases.exclude(status=Case.Status.OPEN)
    rows: QuerySet[Any]
    if show == "mine":
        rows = cases.filter(status=Case.Status.OPEN, assignee=user)
    elif show == "closed":
        rows = closed
    elif show == "open":
        rows = kind.ranked(cycle).exclude(history__in=closed.values("history"))
    else:
        rows = kind.ranked(cycle)
    if within.is_filtered:
        rows = rows.filter(history__in=within.of(cycle).order_by().values("pk"))
    return rows.values_list("history", flat=True)


def entries(cycle: Cycle, kind: Kind, ids: Sequence[int]) -> list[Entry]:
    """In the order of the ids, and in the same few queries however many there are."""
    tasks = tasks_with(cycle, ids)
    made = cycle.cases.filter(kind=kind.name, history__in=ids).select_related("assignee")
    cases = {case.history_id: case for case in made}
    known = cycle.dataset.latest_cycle.histories.filter(series__in=[one.series for one in tasks])
    latest = {} if cycle.is_open else {history.series_id: history for history in known}
    return [
        Entry(
            task,
            cases.get(task.history.pk) or Case(cycle=cycle, history=task.history, kind=kind.name),
            finding,
            finding.actual_in(latest.get(task.series.pk)) if finding else None,
        )
        for task, finding in zip(tasks, kind.findings(cycle, tasks), strict=True)
    ]


def numbered(
    cycle: Cycle, kind: Kind, within: Selection = EVERY_SERIES
) -> Iterator[tuple[int, Entry]]:
    parts = batches(list(listed(cycle, kind, "all", within=within)), 500)
    return enumerate((entry for ids in parts for entry in entries(cycle, kind, ids)), start=1)


def report_rows(
    cycle: Cycle, *, by_units: bool = False, within: Selection = EVERY_SERIES
) -> Iterator[Row]:
    """Returns to normal that are set apart follow their kind, under a name of their own."""
    yield HEADER
    for one in KINDS.values():
        kind = viewed(one, by_units=by_units)
        yield from _rows(cycle, kind, kind.title, within)
        if returns := returns_of(kind, cycle):
            yield from _rows(cycle, returns, returns.heading, within)


def _rows(cycle: Cycle, kind: Kind, title: str, within: Selection) -> Iterator[Row]:
    for rank, entry in numbered(cycle, kind, within):
        found, case = entry.finding, entry.case
        said = (found.size, found.reason) if found else (None, None)
        outcome = {True: "yes", False: "no", None: None}[entry.came_true]
        done = str(case.status), str(case.assignee or ""), outcome
        yield title, rank, entry.task.series.key, *said, *done
