from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import redirect, render

from fdss.accounts.access import Request
from fdss.display.charts import Chart, Role, Trace
from fdss.display.downloads import download
from fdss.errors import InputError
from fdss.forecasts.routines import total_up
from fdss.forecasts.runs import add_up_again, is_running_in
from fdss.guidance.models import ValueAdded
from fdss.guidance.track_record import TrackRecord, track_record
from fdss.review.actuals import look_back
from fdss.review.routines.looking_back import add_up, look_back_again
from fdss.review.total_value_added import LevelRecord
from fdss.review.value_added import SCOPES, TABLES, breakdowns, outcomes, series_records, which
from fdss.review.views.levels import level_choice, level_to_export
from fdss.series.access import dataset_for
from fdss.workbench.adjusting.past import CYCLES_KEPT

SERIES_SHOWN = 25


def value_added(request: Request, dataset_id: int) -> HttpResponse:
    user, dataset = request.user, dataset_for(request.user, dataset_id)
    cycle = dataset.latest_cycle
    choice = level_choice(request, cycle)
    if choice["level"]:
        return _at_level(request, LevelRecord(cycle, choice["level"]), choice)
    if request.method == "POST":
        return redirect(look_back(cycle, by=user, result_url=request.path))
    is_up_to_date = ValueAdded.objects.filter(cycle=cycle, by_period=True).exists()
    record, asked = track_record(dataset), request.GET.get("scope", "")
    scope = asked if asked in SCOPES else "changed" if record.of(scope="changed") else "all"
    context = {
        "cycle": cycle,
        "is_being_worked_out": is_running_in(cycle, add_up.name, look_back_again.name),
        "is_behind": cycle.number > 1 and not is_up_to_date,
        "page": Paginator(series_records(dataset), SERIES_SHOWN).get_page(request.GET.get("page")),
        "has_record": bool(record.sums),
        "scope": scope,
        "scopes": SCOPES,
        "of_effects": record.of(scope="effects"),
        "after_effects": record.of(scope="affected"),
        "total": record.of(**which(scope, user)),
        "breakdowns": breakdowns(record, scope, user, dataset.frequency.unit),
        "by_lead": _by_lead(record, which(scope, user), dataset.frequency.unit),
        "outcomes": outcomes(dataset, None if user.can_manage and scope != "mine" else user),
        "cycles_kept": CYCLES_KEPT,
    }
    return render(request, "review/value_added.html", context | choice)


def _at_level(request: Request, record: LevelRecord, choice: dict[str, Any]) -> HttpResponse:
    waiting = [one for one in record.to_add_up if not is_running_in(one, total_up.name)]
    if request.method == "POST":
        for earlier in waiting:
            add_up_again(earlier, by=request.user)
        messages.success(request, "The earlier cycles are being added up. No forecast changes.")
        return redirect(request.get_full_path())
    context = choice | {
        "cycle": record.cycle,
        "total": record.overall,
        "page": Paginator(record.records, SERIES_SHOWN).get_page(request.GET.get("page")),
        "left_out": [one.number for one in record.left_out],
        "can_add_up": bool(waiting),
        "is_being_added_up": len(waiting) < len(record.to_add_up),
        "cycles_kept": CYCLES_KEPT,
    }
    return render(request, "review/total_value_added.html", context)


def export(request: Request, dataset_id: int, table: str, kind: str) -> FileResponse:
    dataset = dataset_for(request.user, dataset_id)
    if table == "totals":
        if (level := level_to_export(request, dataset.latest_cycle)) is None:
            raise InputError("Choose one of this dataset's levels on the page, and export again.")
        rows = LevelRecord(dataset.latest_cycle, level).rows()
        return download(rows, name=f"{dataset} value added {level.title}", kind=kind)
    if table not in TABLES:
        raise Http404
    rows = TABLES[table](dataset, request.user)
    return download(rows, name=f"{dataset} value added {table}", kind=kind)


def _by_lead(record: TrackRecord, selected: dict[str, object], unit: str) -> Chart:
    rows = sorted((int(lead), tally.wapes) for lead, tally in record.by("lead", **selected))
    leads = [lead for lead, _ in rows]
    lines = {"Naive": Role.REFERENCE, "System forecast": Role.SYSTEM, "Final forecast": Role.FINAL}
    traces = [
        Trace(role, name, leads, [100 * wapes[column] for _, wapes in rows])
        for column, (name, role) in enumerate(lines.items())
    ]
    ahead = {"title": {"text": f"{unit.capitalize()}s ahead"}, "type": "category"}
    return Chart(
        traces, layout={"xaxis": ahead, "yaxis": {"ticksuffix": "%", "rangemode": "tozero"}}
    )
