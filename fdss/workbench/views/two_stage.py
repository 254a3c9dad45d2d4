from dataclasses import replace
from typing import Any

import numpy as np
from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fdss.accounts.access import Request
from fdss.display.charts import Chart, Role, TimeAxis, Trace
from fdss.display.forms import NumberField, errors_on, posted
from fdss.display.numbers import format_number
from fdss.workbench.adjusting.adjustments import submit_adjustment
from fdss.workbench.adjusting.forms import ReasonForm
from fdss.workbench.models import Adjustment, Judgment
from fdss.workbench.task import task_for
from fdss.workbench.two_stage import judgments
from fdss.workbench.two_stage.judgments import ESTIMATES, Call
from fdss.workbench.views.actions import after_adjusting
from fdss.workbench.views.series import back_to
from forecasting.judgment import CONFIDENCES
from forecasting.preparation.prepared import Prepared
from forecasting.preparation.season_free import SeasonFree

PERIODS_SHOWN = 48
OWN_ESTIMATES = dict(list(ESTIMATES.items())[:3])


class SizeField(NumberField):
    def to_python(self, value: Any) -> float | None:
        if "%" in str(value):
            raise forms.ValidationError("Give the size in the series’ units, not as a percentage.")
        return super().to_python(value)


class CallForm(forms.Form):
    direction = forms.ChoiceField(
        label="Season aside, which way will it go next?",
        choices={"up": "Up", "down": "Down"},
        widget=forms.RadioSelect,
    )
    confidence = forms.TypedChoiceField(
        label="What is the chance that you are right?",
        choices={level: f"{level}%" for level in CONFIDENCES},
        coerce=int,
        widget=forms.RadioSelect,
    )
    size = SizeField(label="If you are right, by how much?", help_text="In the series' own units.")

    def clean_size(self) -> float:
        size: float = self.cleaned_data["size"]
        if not 0 <= size < 1e100:
            raise forms.ValidationError(
                "Give the size without a sign; you have given the direction."
            )
        return size

    def call(self) -> Call:
        data = self.cleaned_data
        return Call(data["direction"] == "up", data["confidence"], data["size"])


class EstimateForm(ReasonForm):
    estimate = forms.ChoiceField(choices=OWN_ESTIMATES)


def two_stage(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task, is_adopting = task_for(request.user, cycle_id, series_id), "estimate" in request.POST
    latest = task.history.judgments.filter(by=request.user).last()
    form = CallForm(None if is_adopting else posted(request))
    adoption = EstimateForm(request.POST if is_adopting else None, version=task.state.version)
    if form.is_valid():
        with errors_on(form):
            judgments.judge_series(task, form.call(), by=request.user)
            return redirect(request.get_full_path())
    if latest and adoption.is_valid():
        with errors_on(adoption):
            numbers = task.draft
            numbers[0] = getattr(latest, adoption.cleaned_data["estimate"])
            if numbers[0] == task.forecast.overlaid(task.draft)[0]:
                messages.success(request, "That estimate is the forecast already, so it stays.")
                return back_to(request, task)
            proposal = adoption.proposal_of(numbers, Adjustment.Way.TWO_STAGE)
            # The judgment itself says what the person knows.
            note = proposal.note or f"{latest}, by {format_number(latest.size)}"
            made = submit_adjustment(
                task, replace(proposal, note=note), seen=adoption.version_seen(), by=request.user
            )
            return after_adjusting(request, task, made)
    series, axis = task.inputs.prepared, TimeAxis(task.cycle.dataset.timeline)
    context = judging(series, axis, task.history.end, latest, task.history.end + 1) | {
        "task": task,
        "cycle": task.cycle,
        "form": form,
        "adoption": adoption,
        "estimates": latest
        and [(name, title, getattr(latest, name)) for name, title in OWN_ESTIMATES.items()],
        "section": "workbench:worklist",
    }
    return render(request, "workbench/two_stage/two_stage.html", context)


def judging(
    series: Prepared, axis: TimeAxis, end: int, judgment: Judgment | None, judged: int
) -> dict[str, Any]:
    """What a person sees while judging, here and in practice."""
    values = series.filled[-PERIODS_SHOWN:] * series.unit
    plain = SeasonFree(series).values[-PERIODS_SHOWN:]
    start = end + 1 - len(values)
    traces = [axis.trace(Role.HISTORY, "History", start, values)]
    if series.season.any():
        traces.append(axis.trace(Role.ACTUAL, "Without the season", start, plain))
    if judgment:
        titles = {"raw": "Raw", "discounted": "Discounted", "recalibrated": "By your record"}
        for name, title in titles.items():
            traces.append(Trace(Role.MARK, title, [axis.at(judged)], [getattr(judgment, name)]))
    return {
        "judging_chart": Chart(traces, layout=axis.layout(start - 1, end + 2)),
        "last": plain[-1],
        "usual_change": np.abs(np.diff(plain)).mean() if len(plain) > 1 else None,
        "judgment": judgment,
    }
