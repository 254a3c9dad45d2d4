from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fdss.accounts.access import Request
from fdss.complexity.labelling import labelling_of
from fdss.display.charts import Chart, Role, Trace
from fdss.display.forms import errors_on, posted
from fdss.forecasts.benchmarks import NAIVE, SYSTEM, Record, records_in
from fdss.forecasts.level_benchmarks import Comparison
from fdss.forecasts.level_routines import start_level_benchmark
from fdss.forecasts.runs import start_benchmark
from fdss.series.access import cycle_for
from forecasting.context import MAX_HORIZON
from scoring.label import Label

LINES_AT_FIRST = 4


class BacktestForm(forms.Form):
    horizon = forms.IntegerField(min_value=1, max_value=MAX_HORIZON, label="Periods ahead")
    origins = forms.IntegerField(min_value=1, max_value=24, initial=6, label="Starting points")


class BenchmarkForm(BacktestForm):
    with_arima = forms.BooleanField(required=False, label="Include ARIMA (about a second a series)")


def benchmark(request: Request, cycle_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    initial, by_level = {"horizon": cycle.horizon}, "levels" in request.POST
    form = BenchmarkForm(None if by_level else posted(request), initial=initial)
    levels_form = BacktestForm(request.POST if by_level else None, initial=initial, prefix="levels")
    if levels_form.is_valid():
        with errors_on(levels_form):
            asked = levels_form.cleaned_data
            return redirect(start_level_benchmark(cycle, **asked, by=request.user))
    if form.is_valid():
        return redirect(start_benchmark(cycle, **form.cleaned_data, by=request.user))
    latest = cycle.benchmarks.first()
    tallies = latest.tallies if latest else {}
    overall = records_in(tallies)
    by_label = [records_in(tallies, label) for label in Label]
    chosen = request.GET.get("label", "")
    shown = records_in(tallies, chosen) if chosen in tallies else overall
    comparison = Comparison.latest_in(cycle)
    better = comparison.better if comparison and comparison.records else None
    context = {
        "levels_form": levels_form,
        "comparison": comparison,
        "should_switch": better not in (None, cycle.dataset.adding),
        "cycle": cycle,
        "form": form,
        "labelling": labelling_of(cycle),
        "benchmark": latest,
        "system": overall.get(SYSTEM),
        "rows": [(one, [each.get(name) for each in by_label]) for name, one in overall.items()],
        "counts": [each[SYSTEM].series if each else 0 for each in by_label],
        "labels": [label for label in Label if label in tallies],
        "chosen": chosen if chosen in tallies else "",
        "by_lead": _by_lead(list(shown.values()), cycle.dataset.frequency.unit),
    }
    return render(request, "forecasts/benchmark.html", context)


def _by_lead(records: list[Record], unit: str) -> Chart:
    roles = {SYSTEM: Role.SYSTEM, NAIVE: Role.REFERENCE}
    traces = [
        Trace(
            roles.get(record.method.name, Role.COMPONENT),
            record.method.title,
            range(1, len(record.by_lead) + 1),
            100 * (record.by_lead - 1),
            hidden=rank >= LINES_AT_FIRST and record.method.name not in roles,
        )
        for rank, record in enumerate(records)
    ]
    ahead = {"title": {"text": f"{unit.capitalize()}s ahead"}, "tickformat": "d"}
    legend = {"font": {"size": 11}}
    return Chart(traces, layout={"xaxis": ahead, "yaxis": {"ticksuffix": "%"}, "legend": legend})
