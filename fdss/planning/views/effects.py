"""What events, holidays and drivers have been found to do, in a dataset or to one series."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from fdss.accounts.access import Request
from fdss.events.foresight import learned_in
from fdss.series.access import cycle_for
from fdss.workbench.task import task_for
from forecasting.effects.choice import TOO_WEAK, UNCLEAR
from forecasting.effects.columns import DRIVER, EVENT, HOLIDAY
from forecasting.effects.findings import Finding

TITLES = {EVENT: "Events", DRIVER: "Drivers", HOLIDAY: "Holidays"}


def effects(request: Request, cycle_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    learned = learned_in(cycle)
    context = {"cycle": cycle} | _listed(learned.findings if learned else [])
    return render(request, "planning/effects.html", context)


def series_effects(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task = task_for(request.user, cycle_id, series_id)
    found = task.inputs.prepared.effects
    context = {"cycle": task.cycle, "task": task} | _listed(found.findings if found else [])
    return render(request, "planning/effects.html", context)


def _listed(findings: Sequence[Finding]) -> dict[str, Any]:
    """By kind: those in use, the largest first, and then those left out."""
    ordered = sorted(map(_explained, findings), key=lambda one: (not one.is_used, -abs(one.size)))
    kinds = [
        (title, [one for one in ordered if one.kind == kind]) for kind, title in TITLES.items()
    ]
    return {"kinds": [(title, own) for title, own in kinds if own], "section": "planning:events"}


def _explained(finding: Finding) -> Finding:
    """The bar for using an effect is higher than a 95% range that leaves out zero."""
    if finding.why not in (UNCLEAR, TOO_WEAK) or finding.low <= 0 <= finding.high:
        return finding
    way = "rise" if finding.low > 0 else "fall"
    why = f"The history points to a {way}, but not firmly enough to forecast with."
    return replace(finding, why=why)
