from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request, admins_only
from fdss.complexity.forms import StudyForm
from fdss.complexity.models import RuleSetVersion, Study
from fdss.complexity.routines import start_study
from fdss.complexity.rule_sets import save_version
from fdss.complexity.views.rule_sets import SECTION
from fdss.display.charts import Chart, Role, Trace
from fdss.errors import InputError
from forecasting.methods.catalogue import METHODS
from scoring.calibration import FEWEST_SERIES
from scoring.comparison import differences
from scoring.exchange import from_json
from scoring.rules import RuleSet
from scoring.validation import MEASURES

HORIZON_TITLES = {"all": "All", "first": "First", "last": "Last"}


@require_POST
@admins_only
def start(request: Request, version_id: int) -> HttpResponse:
    version, form = get_object_or_404(RuleSetVersion, pk=version_id), StudyForm(request.POST)
    if not form.is_valid():
        raise InputError("Choose a dataset or a competition to try the rules on.")
    return redirect(start_study(version=version, **form.cleaned_data, by=request.user))


@admins_only
def study(request: Request, study_id: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=study_id)
    if study.result is None:
        return render(request, "complexity/study.html", {"study": study} | SECTION)
    context = {"study": study, "found": study.result} | _SHOWN[study.kind](study, study.result)
    return render(request, f"complexity/study_{study.kind}.html", context | SECTION)


@require_POST
@admins_only
def adopt(request: Request, study_id: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=study_id, result__has_key="rule_set")
    version = save_version(
        _suggested(study),
        name="Suggested weights",
        note=f"Fitted on {study.source}",
        based_on=study.version,
        by=request.user,
    )
    return redirect(version)


def _suggested(study: Study) -> RuleSet:
    return from_json((study.result or {})["rule_set"])


def _preview(study: Study, found: dict[str, Any]) -> dict[str, Any]:
    traces = [
        Trace(Role.BAR, name, [points for points, _ in counts], [count for _, count in counts])
        for name, counts in zip(("In force", "This version"), found["histograms"], strict=True)
    ]
    axes = {
        "xaxis": {"title": {"text": "Score"}, "dtick": 5},
        "yaxis": {"title": {"text": "Series"}},
    }
    return {
        "histogram": Chart(traces, layout=axes),
        "differences": differences(study.baseline.rule_set, study.version.rule_set),
    }


def _validation(study: Study, found: dict[str, Any]) -> dict[str, Any]:
    sections = []
    for measure in MEASURES:
        tests = [
            test
            | {"title": METHODS[test["method"]].title, "ahead": HORIZON_TITLES[test["horizon"]]}
            for test in found["tests"]
            if test["measure"] == measure
        ]
        overall = [test for test in tests if test["horizon"] == "all"]
        scale = 100 if measure == "APE" else 1
        traces = [
            Trace(
                Role.BAR,
                label.capitalize(),
                [test["title"] for test in overall],
                [scale * (test[f"{label}_median"] or float("nan")) for test in overall],
            )
            for label in ("complex", "simple")
        ]
        axes = {"yaxis": {"ticksuffix": "%" if measure == "APE" else ""}}
        sections.append((measure, Chart(traces, layout=axes), tests))
    return {"sections": sections}


def _suggestion(study: Study, found: dict[str, Any]) -> dict[str, Any]:
    if "rule_set" not in found:
        return {"fewest": FEWEST_SERIES}
    return {"differences": differences(study.version.rule_set, _suggested(study))}


_SHOWN = {"preview": _preview, "validate": _validation, "suggest": _suggestion}
