from django import forms
from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect, render

from fdss.accounts.access import Request
from fdss.display.downloads import KINDS, attachment, download
from fdss.series.access import any_cycle_for
from fdss.workbench.exports.levels import count_at, file_name, rows_at
from fdss.workbench.exports.preparing import export_path, start_export
from fdss.workbench.exports.rows import LAYOUTS

MOST_AT_ONCE = 40_000  # Series times periods: about five seconds as a workbook.


class PreparedForm(forms.Form):
    ready = forms.UUIDField()
    fetch = forms.BooleanField(required=False)


def export(request: Request, cycle_id: int, layout: str, kind: str) -> HttpResponseBase:
    """A small one comes at once. A large one is prepared by a job, and then fetched."""
    cycle, prepared = any_cycle_for(request.user, cycle_id), PreparedForm(request.GET)
    if layout not in LAYOUTS or kind not in KINDS:
        raise Http404
    level, user, is_ready = request.GET.get("level", ""), request.user, False
    name, count = file_name(cycle, layout, level), count_at(cycle, level, by=user)
    if count * cycle.horizon <= MOST_AT_ONCE:
        return download(rows_at(cycle, layout, kind, level, by=user), name=name, kind=kind)
    if request.method == "POST":
        return redirect(start_export(cycle, layout, kind, level, address=request.path, by=user))
    if prepared.is_valid():
        path = export_path(cycle, layout, kind, prepared.cleaned_data["ready"])
        if (is_ready := path.exists()) and prepared.cleaned_data["fetch"]:
            return attachment(path.open("rb"), name=name, kind=kind)
    context = {
        "cycle": cycle,
        "count": count,
        "is_ready": is_ready,
        "section": "workbench:worklist",
    }
    return render(request, "workbench/exports/export.html", context)
