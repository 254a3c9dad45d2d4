from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request
from fdss.display.charts import Chart, Role, TimeAxis, Trace
from fdss.display.forms import posted
from fdss.tables.timeline import Kind, Timeline
from fdss.workbench.two_stage import judgments
from fdss.workbench.two_stage.judgments import ROUNDS
from fdss.workbench.views.two_stage import CallForm, judging
from forecasting.frequency import Frequency
from forecasting.judgment import CONFIDENCES, Calibration
from forecasting.measures import ratios


class RoundForm(CallForm):
    number = forms.IntegerField(widget=forms.HiddenInput)


def practice(request: Request) -> HttpResponse:
    current = request.user.practices.last()
    if current is None:
        return render(request, "workbench/two_stage/practice.html", {"rounds": ROUNDS})
    played = list(current.judgments.all())
    form = RoundForm(posted(request), initial={"number": len(played) + 1})
    if form.is_valid():
        judgments.play_round(current, form.call(), number=form.cleaned_data["number"])
        return redirect("workbench:practice")
    series, latest = judgments.known_in(current, len(played)), played[-1] if played else None
    axis = TimeAxis(Timeline(Frequency.MONTHLY, Kind.COUNTER))
    calibration = judgments.calibration_of(request.user)
    context = judging(series, axis, len(series), latest, len(series)) | {
        "practice": current,
        "form": form,
        "rounds": ROUNDS,
        "played": len(played),
        "hits": sum(one.was_right for one in played),
        "mapes": judgments.mapes_of(played).items() if played else (),
        "diagram": _diagram(calibration),
        "credit": judgments.PRACTICE_SAMPLE.credit,
    }
    return render(request, "workbench/two_stage/practice.html", context)


@require_POST
def start_practice(request: Request) -> HttpResponse:
    judgments.start_practice(request.user)
    return redirect("workbench:practice")


def _diagram(calibration: Calibration) -> Chart:
    rates = 100 * ratios(calibration.hits, calibration.counts)
    traces = [
        Trace(Role.REFERENCE, "Perfect", CONFIDENCES, CONFIDENCES),
        Trace(Role.FINAL, "You", CONFIDENCES, rates),
    ]
    ticks = [
        f"{level}%<br>n={count:.0f}"
        for level, count in zip(CONFIDENCES, calibration.counts, strict=True)
    ]
    layout = {
        "xaxis": {
            "title": {"text": "How sure you were"},
            "tickvals": CONFIDENCES,
            "ticktext": ticks,
        },
        "yaxis": {"title": {"text": "Right"}, "range": [-5, 105], "ticksuffix": "%"},
    }
    return Chart(traces, layout=layout)
