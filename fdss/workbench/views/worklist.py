from dataclasses import dataclass, replace

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from fdss.accounts.access import Request
from fdss.complexity.labelling import labelling_of
from fdss.complexity.rule_sets import adaptive_offer
from fdss.forecasts.restating import effect_in_words, system_total
from fdss.forecasts.runs import ledger_of
from fdss.jobs.progress import progress_of
from fdss.series.access import any_cycle_for
from fdss.series.cycles import ThinnedError
from fdss.series.models import Cycle
from fdss.workbench.models import TaskState
from fdss.workbench.task import tasks_with
from fdss.workbench.totals.changes import rejected_changes
from fdss.workbench.worklist.selection import GRADES, SITUATIONS, Selection, summary_of
from fdss.workbench.worklist.total import SelectionTotal

PAGE_SIZE = 50


@dataclass(frozen=True)
class SortLink:
    query: str
    order: str  # The value for aria-sort, if the list is sorted by this column.


def worklist(request: Request, cycle_id: int) -> HttpResponse:
    cycle = any_cycle_for(request.user, cycle_id)
    selection = Selection.from_query(request.GET)
    if selection.grade and cycle.thinned_at:
        raise ThinnedError(cycle)
    lacks_classes = bool(selection.grade) and ledger_of(cycle, by=request.user) is None
    pages = Paginator(selection.of(cycle).values_list("pk", flat=True), PAGE_SIZE)
    pages.count = count = selection.count(cycle)
    page = pages.get_page(request.GET.get("page"))
    context = {
        "cycle": cycle,
        "selection": selection,
        "page": page,
        "tasks": tasks_with(cycle, list(page)),
        "summary": summary_of(cycle),
        "rejected_changes": rejected_changes(cycle, request.user),
        "labelling": labelling_of(cycle),
        "adaptive": adaptive_offer(cycle),
        "effect": _effect_of_a_statement(request, cycle),
        "run": progress_of(cycle.run) if cycle.run else None,
        "count": count,
        "total": cycle.dataset.adds_up and SelectionTotal.at_hand(cycle, selection, count),
        "filters": _filters(cycle, selection),
        "grades": {} if cycle.thinned_at else GRADES,
        "lacks_classes": lacks_classes,
        "statuses": [
            *TaskState.Status.choices,
            *((name, one[0]) for name, one in SITUATIONS.items()),
        ],
        "sorts": {
            first.removeprefix("-"): _sort_link(selection, first)
            for first in ("-priority", "series", "score", "-total", "change")
        },
    }
    return render(request, "workbench/worklist/worklist.html", context)


def selection_total(request: Request, cycle_id: int) -> HttpResponse:
    cycle, selection = any_cycle_for(request.user, cycle_id), Selection.from_query(request.GET)
    context = {"total": SelectionTotal.added_up(cycle, selection), "count": selection.count(cycle)}
    return render(request, "workbench/worklist/_selection_total.html", context)


def _filters(cycle: Cycle, selection: Selection) -> list[tuple[str, list[str], str | None]]:
    """What the address selects is always on offer, or the next use of the form would drop it."""
    offered, chosen = dict(cycle.dataset.filters), dict(selection.attributes)
    for name, value in chosen.items():
        offered[name] = list(dict.fromkeys([*offered.get(name, []), value]))
    return [(name, values, chosen.get(name)) for name, values in offered.items()]


def _effect_of_a_statement(request: Request, cycle: Cycle) -> str:
    """The job that follows a statement for many series leads here, with the total before it."""
    try:
        return effect_in_words(
            "The dataset's", float(request.GET["was"]), system_total(cycle), cycle
        )
    except (KeyError, ValueError):
        return ""


def _sort_link(selection: Selection, first: str) -> SortLink:
    """A column sorts its more useful way at the first click, and the other way at the next."""
    column = first.removeprefix("-")
    if selection.sort.removeprefix("-") != column:
        return SortLink(replace(selection, sort=first).query, "")
    if selection.sort.startswith("-"):
        return SortLink(replace(selection, sort=column).query, "descending")
    return SortLink(replace(selection, sort=f"-{column}").query, "ascending")
