from dataclasses import asdict
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request, managers_only
from fdss.display.charts import Chart, Role, Trace
from fdss.display.forms import errors_on, posted
from fdss.errors import InputError
from fdss.forecasts.watching import watch_in
from fdss.review import thresholds
from fdss.review.kinds import LARGE_CHANGES, LargeChange
from fdss.review.promises import Promise, latest_backtest, promise_of
from fdss.series.access import cycle_for
from fdss.series.models import Cycle
from fdss.tables.limits import MAX_SERIES
from forecasting.large_changes import Definition, Rule, Watch

RATES = (1, 2, 5, 10, 15, 20)


class WatchForm(forms.Form):
    definition = forms.TypedChoiceField(
        label="Measured from",
        choices={Definition.RELATIVE: "The last value", Definition.ABSOLUTE: "The usual level"},
        coerce=Definition,
    )
    large = forms.TypedChoiceField(
        label="Large means",
        choices={1.28: "The top 10% or so", 1.65: "The top 5% or so", 2.33: "The top 1% or so"},
        coerce=float,
    )
    rule = forms.TypedChoiceField(
        label="Warn when, of three forecasts",
        choices={Rule.ANY: "Any does", Rule.MOST: "Most do", Rule.ALL: "All do"},
        coerce=Rule,
    )
    net_of_season = forms.BooleanField(required=False, label="Leave out the usual season")
    returns_apart = forms.BooleanField(required=False, label="Set returns to normal apart")


class ThresholdForm(forms.Form):
    rate = forms.IntegerField(required=False, min_value=1, max_value=50)
    count = forms.IntegerField(
        required=False, min_value=1, max_value=MAX_SERIES, label="Series to review"
    )

    def threshold(self, cycle: Cycle, kind: LargeChange) -> float:
        if rate := self.cleaned_data["rate"]:
            return thresholds.threshold_for_rate(cycle, kind, rate / 100)
        if count := self.cleaned_data["count"]:
            return thresholds.threshold_for_count(cycle, kind, count)
        raise InputError("Choose a row of the table, or give a number of series.")


def threshold(request: Request, cycle_id: int, exception: str) -> HttpResponse:
    cycle, kind = cycle_for(request.user, cycle_id), _large_change(exception)
    if request.method == "POST" and not request.user.can_manage:
        raise PermissionDenied("Only a manager or an admin can set a threshold.")
    form = ThresholdForm(posted(request))
    if form.is_valid():
        with errors_on(form):
            thresholds.set_threshold(cycle, kind, form.threshold(cycle, kind), by=request.user)
            messages.success(request, "The threshold is set, for later cycles too.")
            return redirect(request.path)
    tested, now = latest_backtest(cycle), kind.threshold(cycle)
    context = {
        "cycle": cycle,
        "kind": kind,
        "kinds": LARGE_CHANGES.values(),
        "form": form,
        "watch_form": WatchForm(initial=asdict(watch_in(cycle))),
        "watch": watch_in(cycle),
        "backtest": tested,
        "threshold": now,
        "is_default": kind.chosen_threshold(cycle) is None,
        "flagged": kind.ranked(cycle).count(),
        "editable": cycle.is_open and request.user.can_manage,
        "section": "review:exceptions",
    }
    if promise := promise_of(tested, kind):
        context |= _choices(cycle, promise, now)
    return render(request, "review/threshold.html", context)


@require_POST
@managers_only
def backtest(request: Request, cycle_id: int, exception: str) -> HttpResponse:
    cycle, form = cycle_for(request.user, cycle_id), WatchForm(request.POST)
    if not form.is_valid():
        raise InputError("Choose what a large change is, and when to warn of one.")
    watch, kind = Watch(**form.cleaned_data), _large_change(exception)
    return redirect(thresholds.backtest_warnings(cycle, watch, kind, by=request.user))


def _large_change(name: str) -> LargeChange:
    if name not in LARGE_CHANGES:
        raise Http404
    return LARGE_CHANGES[name]


def _choices(cycle: Cycle, promise: Promise, now: float) -> dict[str, Any]:
    offered = [promise.earlier.threshold_for(rate / 100) for rate in RATES]
    expected, *counts = promise.counts(cycle, now, *offered)
    false_alarms, caught = promise.later.at(now)
    return {
        "promise": promise,
        "expected": expected,
        "false_alarms": false_alarms,
        "caught": caught,
        "curve": _chart(promise, now),
        "choices": [
            {
                "rate": rate,
                "counts": own,
                "false_alarms": promise.later.at(one)[0],
                "missed": own.share_missed if own else 1 - promise.later.at(one)[1],
                "now": promise.kind.beyond(cycle, one).count(),
                "is_chosen": one == now,
            }
            for rate, one, own in zip(RATES, offered, counts, strict=True)
        ],
    }


def _chart(promise: Promise, now: float) -> Chart:
    curves = {"Earlier history": promise.earlier, "Latest history": promise.later}
    traces = [
        Trace(role, name, (100 * curve.false_alarms).round(1).tolist(), 100 * curve.caught)
        for role, (name, curve) in zip((Role.COMPONENT, Role.SYSTEM), curves.items(), strict=True)
    ]
    false_alarms, caught = promise.later.at(now)
    traces.append(Trace(Role.REFERENCE, "Chance", [0, 100], [0, 100]))
    traces.append(
        Trace(Role.MARK, "The threshold in force", [round(100 * false_alarms, 1)], [100 * caught])
    )
    across = {
        "title": {"text": "Ordinary periods flagged"},
        "range": [0, max(40, 110 * false_alarms)],
    }
    up = {"title": {"text": f"Large {promise.kind.noun}s caught"}, "range": [0, 102]}
    percent = {"ticksuffix": "%"}
    return Chart(traces, layout={"xaxis": across | percent, "yaxis": up | percent})
