from django.http import HttpResponse
from django.shortcuts import render

from fdss.accounts.access import Request
from fdss.display.charts import Chart, Role, Trace
from fdss.guidance.track_record import TrackRecord, track_record
from fdss.review.value_added import SCOPES, breakdowns, outcomes, which
from fdss.series.access import dataset_for
from fdss.workbench.past import CYCLES_KEPT


def value_added(request: Request, dataset_id: int) -> HttpResponse:
    user, dataset = request.user, dataset_for(request.user, dataset_id)
    record, asked = track_record(dataset), request.GET.get("scope", "")
    scope = asked if asked in SCOPES else "changed" if record.of(scope="changed") else "all"
    context = {
        "cycle": dataset.latest_cycle,
        "has_record": bool(record.sums),
        "scope": scope,
        "scopes": SCOPES,
        "total": record.of(**which(scope, user)),
        "breakdowns": breakdowns(record, scope, user, dataset.frequency.unit),
        "by_lead": _by_lead(record, which(scope, user), dataset.frequency.unit),
        "outcomes": outcomes(dataset, None if user.can_manage and scope != "mine" else user),
        "cycles_kept": CYCLES_KEPT,
    }
    return render(request, "review/value_added.html", context)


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
