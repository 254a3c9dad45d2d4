from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request, managers_only
from fdss.accounts.models import User
from fdss.display.downloads import download
from fdss.display.forms import errors_on, posted
from fdss.errors import InputError
from fdss.forecasts.watching import watch_in
from fdss.jobs.services import start_job
from fdss.review import cases, digest
from fdss.review.kinds import KINDS, Kind, LargeChange, returns_of, viewed
from fdss.review.models import Case
from fdss.review.promises import expected_of, latest_backtest, promise_of
from fdss.review.report import ORDERS, SHOWN, entries, listed, report_rows
from fdss.review.routines.cycles import mail_digest
from fdss.review.total_exceptions import LevelReport
from fdss.review.views.levels import level_choice, level_to_export
from fdss.series.access import cycle_for, editors_of
from fdss.series.models import Cycle
from fdss.workbench.page.charts import actuals_since, task_chart
from fdss.workbench.worklist.selection import Selection

PAGE_SIZE = 25


class CaseForm(forms.Form):
    action = forms.ChoiceField(choices={one: one for one in ("comment", "assign", *Case.Status)})
    comment = forms.CharField(max_length=2_000, required=False, widget=forms.Textarea({"rows": 3}))
    assignee = forms.ModelChoiceField(
        User.objects.none(), required=False, empty_label="Nobody", label="Assigned to"
    )

    def __init__(self, data: Any, *, case: Case) -> None:
        super().__init__(data, initial={"assignee": case.assignee})
        members = editors_of(case.cycle.dataset)
        self.fields["assignee"].queryset = members  # type: ignore[attr-defined]

    def apply(self, case: Case, by: User) -> None:
        action, comment = self.cleaned_data["action"], self.cleaned_data["comment"]
        if action == "comment":
            cases.comment_on(case, comment, by=by)
        elif action == "assign":
            cases.assign(case, self.cleaned_data["assignee"], comment, by=by)
        else:
            cases.set_status(case, action, comment, by=by)


def report(request: Request, cycle_id: int) -> HttpResponse:
    cycle, asked = cycle_for(request.user, cycle_id), request.GET.get("show", "")
    show = asked if asked in SHOWN else "open" if cycle.is_open else "all"
    context = level_choice(request, cycle) | {
        "cycle": cycle,
        "show": show,
        "shown": SHOWN,
        "order": _order(request),
        "can_mail": request.user.can_manage and digest.recipients(cycle),
    }
    if level := context["level"]:
        at_level = LevelReport(cycle, level, show, request.user, _order(request) == "units")
        context |= _of_totals(request, at_level)
        return render(request, "review/total_exceptions.html", context)
    return render(request, "review/exceptions.html", context | _of_series(request, cycle, show))


def _of_totals(request: Request, at_level: LevelReport) -> dict[str, Any]:
    page = Paginator(at_level.totals, PAGE_SIZE).get_page(request.GET.get("page"))
    return {
        "kinds": KINDS.values(),
        "orders": ORDERS,
        "warned": at_level.warned,
        "page": page,
        "entries": at_level.entries(list(page)),
        "export_query": f"?level={at_level.level.number}",
    }


def _of_series(request: Request, cycle: Cycle, show: str) -> dict[str, Any]:
    within = _within(request)
    counts = {one: listed(cycle, one, show, request.user, within).count() for one in KINDS.values()}
    first = next((kind for kind, count in counts.items() if count), KINDS["fall-1"])
    chosen = KINDS.get(request.GET.get("kind", ""), first)
    is_ranked = show in ("open", "all")  # The others list what people have handled.
    returns = returns_of(chosen, cycle) if is_ranked else None
    order, is_apart = _order(request), bool(returns and request.GET.get("returns"))
    kind = viewed(chosen, returns=is_apart, by_units=order == "units")
    pages = Paginator(listed(cycle, kind, show, request.user, within), PAGE_SIZE)
    page = pages.get_page(request.GET.get("page"))
    context = {
        "kind": kind,
        "counts": counts.items(),
        "within": within,
        "export_query": within.query,
        "orders": ORDERS if is_ranked and isinstance(kind, LargeChange) else None,
        "listed_count": counts[chosen],
        "returns_count": listed(cycle, returns, show, within=within).count() if returns else None,
        "page": page,
        "entries": entries(cycle, kind, list(page)),
    }
    return context | _promised(cycle, kind) if isinstance(kind, LargeChange) else context


def _within(request: Request) -> Selection:
    """The total that the list is narrowed to."""
    return Selection(attributes=Selection.from_query(request.GET).attributes)


def _order(request: Request) -> str:
    """The ranking that this person last chose."""
    if request.GET.get("order") in ORDERS:
        request.session["warnings_order"] = request.GET["order"]
    return str(request.session.get("warnings_order", "unusual"))


def _promised(cycle: Cycle, kind: LargeChange) -> dict[str, Any]:
    expected = expected_of(kind, cycle)
    tested = None if expected else latest_backtest(cycle)
    return {
        "watch": watch_in(cycle),
        "expected": expected,
        "is_too_short": tested and not promise_of(tested, kind),
    }


def _list_of(cycle: Cycle, kind: Kind, within: Selection, *, is_return: bool) -> str:
    apart = "&returns=1" * bool(is_return and returns_of(kind, cycle))
    start = f"{within.query}&" if within.query else "?"
    return f"{reverse('review:exceptions', args=[cycle.pk])}{start}kind={kind.name}{apart}"


def case(request: Request, cycle_id: int, exception: str, series_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    forecast = get_object_or_404(cycle.forecasts, history__series=series_id)
    if exception not in KINDS:
        raise Http404
    kind = KINDS[exception]
    (entry,) = entries(cycle, kind, [forecast.pk])
    outlook = kind.outlook(entry.task, watch_in(cycle)) if isinstance(kind, LargeChange) else None
    within = _within(request)
    back = _list_of(cycle, kind, within, is_return=bool(outlook and outlook.is_return))
    form = CaseForm(posted(request), case=entry.case)
    if form.is_valid():
        with errors_on(form):
            form.apply(entry.case, request.user)
            if form.cleaned_data["action"] not in (Case.Status.RESOLVED, Case.Status.DISMISSED):
                return redirect(entry.get_absolute_url() + within.query)
            messages.success(request, f"{entry.task.series} is {form.cleaned_data['action']}.")
            return redirect(back)
    task = entry.task
    chart = outlook.chart(task) if outlook else task_chart(task, *actuals_since(task))
    context = {
        "cycle": cycle,
        "kind": kind,
        "back": back,
        "outlook": outlook,
        "entry": entry,
        "form": form,
        "remarks": entry.case.remarks.select_related("by") if entry.case.pk else (),
        "may_resolve": cases.may_set(entry.case, Case.Status.RESOLVED, request.user),
        "series_chart": chart,
        "section": "review:exceptions",
    }
    return render(request, "review/case.html", context)


def export(request: Request, cycle_id: int, kind: str) -> FileResponse:
    cycle, by_units = cycle_for(request.user, cycle_id), _order(request) == "units"
    if level := level_to_export(request, cycle):
        rows = LevelReport(cycle, level, by_units=by_units).rows()
        return download(rows, name=f"{cycle} exceptions {level.title}", kind=kind)
    rows = report_rows(cycle, by_units=by_units, within=_within(request))
    return download(rows, name=f"{cycle} exceptions", kind=kind)


@require_POST
@managers_only
def mail(request: Request, cycle_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    if not digest.recipients(cycle):
        raise InputError("Mail is not set up, or no manager of this dataset has an address.")
    chunks = [mail_digest.chunk(cycle_id=cycle.pk)]
    back = reverse("review:exceptions", args=[cycle.pk])
    return redirect(
        start_job(title="Sending the digest", by=request.user, chunks=chunks, result_url=back)
    )
