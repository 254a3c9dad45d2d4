from typing import Any

import numpy as np
from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fdss.accounts.access import Request
from fdss.display.charts import Chart, Role, TimeAxis
from fdss.display.forms import errors_on, posted
from fdss.errors import InputError
from fdss.series.forms import UploadForm
from fdss.workbench.adjustments import submit_adjustment
from fdss.workbench.decompositions import (
    decomposition_of,
    save_decomposition,
    uploaded_volume,
    worked_out,
)
from fdss.workbench.forms import ReasonForm
from fdss.workbench.knowledge_forms import FORCES
from fdss.workbench.models import Adjustment, Decomposition
from fdss.workbench.task import Task, task_for
from fdss.workbench.views.actions import after_adjusting
from forecasting.decomposition import Decomposed
from forecasting.knowledge import Form

FORMS = {
    "": "As its forces suggest",
    Form.ADDITIVE: "By amounts",
    Form.MULTIPLICATIVE: "By percentages",
}
STATED = ("volume_forces", "volume_form", "rate_forces", "rate_form")
KEYS_OFFERED = 1_000


class SplitForm(UploadForm):
    volume_key = forms.CharField(
        required=False, label="A series of this dataset", widget=forms.TextInput({"list": "keys"})
    )
    file = forms.FileField(required=False, label="Or a file with the volume")
    volume_forces = forms.ChoiceField(
        label="Forces on the volume", choices={"": "Choose…"} | FORCES
    )
    volume_form = forms.ChoiceField(label="The volume changes", required=False, choices=FORMS)
    rate_forces = forms.ChoiceField(label="Forces on the rate", choices={"": "Choose…"} | FORCES)
    rate_form = forms.ChoiceField(label="The rate changes", required=False, choices=FORMS)

    def split(self, task: Task, earlier: Decomposition | None) -> Decomposition:
        data = self.cleaned_data
        split = Decomposition(series=task.series, cycle=task.cycle, volume_key=data["volume_key"])
        split.volume_values = np.empty(0)
        for name in STATED:
            setattr(split, name, data[name])
        if data["file"]:
            volume = uploaded_volume(data["file"].read(), task.cycle.dataset.timeline)
            split.volume_key = volume.key
            split.volume_start, split.volume_values = volume.start, volume.values
        elif not split.volume_key:
            raise InputError("Choose a series as the volume, or upload one.")
        elif earlier and earlier.volume_key == split.volume_key:
            split.volume_start, split.volume_values = earlier.volume_start, earlier.volume_values
        return split


def decompose(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task, is_adopting = task_for(request.user, cycle_id, series_id), "adopt" in request.POST
    current = decomposition_of(task)
    initial = {name: getattr(current, name) for name in ("volume_key", *STATED) if current}
    form = SplitForm(
        None if is_adopting else posted(request), request.FILES or None, initial=initial
    )
    adoption = ReasonForm(request.POST if is_adopting else None, version=task.state.version)
    if form.is_valid():
        with errors_on(form):
            split = form.split(task, current)
            split.by = request.user
            save_decomposition(task, split)
            return redirect(request.get_full_path())
    if current and adoption.is_valid():
        with errors_on(adoption):
            numbers, seen = worked_out(task, current).recomposed, adoption.version_seen()
            proposal = adoption.proposal_of(numbers, Adjustment.Way.DECOMPOSITION)
            return after_adjusting(
                request, task, submit_adjustment(task, proposal, seen=seen, by=request.user)
            )
    others = task.cycle.dataset.series.exclude(pk=series_id).order_by("pk")
    context: dict[str, Any] = {
        "task": task,
        "cycle": task.cycle,
        "form": form,
        "adoption": adoption,
        "split": current,
        "keys": others.values_list("key", flat=True)[:KEYS_OFFERED],
        "section": "workbench:worklist",
    }
    try:
        context |= _shown(task, worked_out(task, current)) if current else {}
    except InputError as error:
        context["problem"] = error
    return render(request, "workbench/decompose.html", context)


def _shown(task: Task, made: Decomposed) -> dict[str, Any]:
    axis, ahead = TimeAxis(task.cycle.dataset.timeline), task.forecast.start
    start, total = ahead - len(made.rate), task.inputs.values[-len(made.rate) :]
    layout = axis.layout(start - 1, ahead + task.cycle.horizon)
    comparison = [
        axis.trace(Role.HISTORY, "History", start, total),
        axis.trace(Role.SYSTEM, "System forecast", ahead, task.forecast.point),
        axis.trace(Role.COMPONENT, "Direct", ahead, made.direct),
        axis.trace(Role.FINAL, "Recomposed", ahead, made.recomposed),
    ]
    volume, rate = (
        Chart(
            [
                axis.trace(Role.HISTORY, "History", start, past),
                axis.trace(Role.FINAL, "Forecast", ahead, future),
            ],
            layout=layout | {"showlegend": False},
        )
        for past, future in zip((total / made.rate, made.rate), made.forecasts[1:], strict=True)
    )
    return {
        "made": made,
        "comparison": Chart(comparison, layout=layout),
        "volume": volume,
        "rate": rate,
    }
