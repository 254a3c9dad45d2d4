from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.deprecation import MiddlewareMixin

from fdss.accounts.access import Request, admins_only
from fdss.review.kinds import KINDS
from fdss.review.models import Case
from fdss.review.thinning import FEWEST_KEPT, USUALLY_KEPT, Thinning
from fdss.series.access import dataset_for
from fdss.series.cycles import ThinnedError
from fdss.series.models import Cycle
from fdss.workbench.adjusting.breakdown import changed_by, parts_in_force
from fdss.workbench.exports.rows import history_exported
from fdss.workbench.page.charts import actuals_since, task_chart
from fdss.workbench.task import Task, task_in

CASES_SHOWN = 50


class KeepForm(forms.Form):
    keep = forms.IntegerField(
        min_value=FEWEST_KEPT, max_value=10_000, label="Latest cycles to keep whole"
    )


@admins_only
def thin(request: Request, dataset_id: int) -> HttpResponse:
    dataset = dataset_for(request.user, dataset_id)
    form = KeepForm(
        request.POST if request.method == "POST" else request.GET or {"keep": USUALLY_KEPT}
    )
    thinning = Thinning(dataset, form.cleaned_data["keep"]) if form.is_valid() else None
    if thinning and request.method == "POST":
        return redirect(thinning.start(compacts="compact" in request.POST, by=request.user))
    cycle = dataset.latest_cycle
    context = {"cycle": cycle, "form": form, "thinning": thinning, "section": "review:cycles"}
    return render(request, "review/thin.html", context | {"periods": history_exported(cycle)})


class ThinnedMiddleware(MiddlewareMixin):
    """In place of a page that needs more, shows what is kept of a thinned cycle or its series."""

    def process_exception(self, request: Request, error: Exception) -> HttpResponse | None:
        if not isinstance(error, ThinnedError) or request.method != "GET":
            return None
        assert request.resolver_match
        cycle, series_id = error.cycle, request.resolver_match.kwargs.get("series_id")
        context = {"cycle": cycle, "periods": history_exported(cycle)}
        if series_id is None:
            return render(request, "review/thinned.html", context | _of_cycle(request, cycle))
        try:
            task = task_in(cycle, series_id)
        except Http404:
            return render(request, "404.html", status=404)
        return render(request, "review/thinned_series.html", context | _of_series(task))


def _of_cycle(request: Request, cycle: Cycle) -> dict[str, Any]:
    cases = cycle.cases.select_related("history__series").order_by("pk")
    page = Paginator(cases, CASES_SHOWN).get_page(request.GET.get("page"))
    changes = cycle.total_changes.select_related("reason", "by", "decided_by").defer("members")
    return {"page": page, "cases": _titled(page), "changes": changes}


def _of_series(task: Task) -> dict[str, Any]:
    made, timeline = task.forecast, task.cycle.dataset.timeline
    adjustments = task.history.adjustments.select_related("reason", "by")
    actual = task.latest_history.over(made.start, len(made.point))
    return {
        "task": task,
        "section": "workbench:worklist",
        "series_chart": task_chart(task, *actuals_since(task)),
        "rows": {"System forecast": made.point, "Final forecast": task.final, "Actual": actual},
        "in_force": parts_in_force(task),
        "adjustments": [(one, changed_by(one, timeline)) for one in adjustments],
        "corrections": [(timeline.name(one.period), one) for one in task.inputs.corrections],
        "stated": {name.replace("_", " "): value for name, value in task.inputs.stated.items()},
        "cases": _titled(task.history.cases.prefetch_related("remarks__by")),
    }


def _titled(cases: Iterable[Case]) -> list[tuple[str, Case]]:
    return [(KINDS[one.kind].title, one) for one in cases]
