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
from fdss.jobs.services import start_job
from fdss.review import cases, digest
from fdss.review.kinds import KINDS, LargeChange
from fdss.review.models import Case
from fdss.review.promises import latest_backtest, promise_of
from fdss.review.report import SHOWN, entries, listed, report_rows
from fdss.review.steps.cycles import mail_digest
from fdss.series.access import cycle_for
from fdss.series.models import Cycle
from fdss.workbench.charts import actuals_since, task_chart

PAGE_SIZE = 25


class CaseForm(forms.Form):
    action = forms.ChoiceField(choices={one: one for one in ("comment", "assign", *Case.Status)})
    comment = forms.CharField(max_length=2_000, required=False, widget=forms.Textarea({"rows": 3}))
    assignee = forms.ModelChoiceField(
        User.objects.none(), required=False, empty_label="Nobody", label="Assigned to"
    )

    def __init__(self, data: Any, *, case: Case) -> None:
        super().__init__(data, initial={"assignee": case.assignee})
        members = case.cycle.dataset.members.filter(is_active=True)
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
    pages = {
        one: Paginator(listed(cycle, one, show, request.user), PAGE_SIZE) for one in KINDS.values()
    }
    counts = {one: own.count for one, own in pages.items()}
    first = next((kind for kind, count in counts.items() if count), KINDS["fall-1"])
    kind = KINDS.get(request.GET.get("kind", ""), first)
    page = pages[kind].get_page(request.GET.get("page"))
    context = {
        "cycle": cycle,
        "kind": kind,
        "counts": counts.items(),
        "show": show,
        "shown": SHOWN,
        "page": page,
        "entries": entries(cycle, kind, list(page)),
        "can_mail": request.user.can_manage and digest.recipients(cycle),
    }
    if isinstance(kind, LargeChange):
        context |= _promised(cycle, kind)
    return render(request, "review/exceptions.html", context)


def _promised(cycle: Cycle, kind: LargeChange) -> dict[str, Any]:
    promise, threshold = promise_of(latest_backtest(cycle), kind), kind.threshold(cycle)
    return {
        "threshold": threshold,
        "is_default": kind.chosen_threshold(cycle) is None,
        "promise": promise.in_words(threshold) if promise else "",
    }


def case(request: Request, cycle_id: int, exception: str, series_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    forecast = get_object_or_404(cycle.forecasts, history__series=series_id)
    if exception not in KINDS:
        raise Http404
    (entry,) = entries(cycle, KINDS[exception], [forecast.pk])
    form = CaseForm(posted(request), case=entry.case)
    if form.is_valid():
        with errors_on(form):
            form.apply(entry.case, request.user)
            if form.cleaned_data["action"] not in (Case.Status.RESOLVED, Case.Status.DISMISSED):
                return redirect(entry)
            messages.success(request, f"{entry.task.series} is {form.cleaned_data['action']}.")
            return redirect(f"{reverse('review:exceptions', args=[cycle.pk])}?kind={exception}")
    context = {
        "cycle": cycle,
        "kind": KINDS[exception],
        "entry": entry,
        "form": form,
        "remarks": entry.case.remarks.select_related("by") if entry.case.pk else (),
        "may_resolve": cases.may_set(entry.case, Case.Status.RESOLVED, request.user),
        "series_chart": task_chart(entry.task, *actuals_since(entry.task)),
        "section": "review:exceptions",
    }
    return render(request, "review/case.html", context)


def export(request: Request, cycle_id: int, kind: str) -> FileResponse:
    cycle = cycle_for(request.user, cycle_id)
    return download(report_rows(cycle), name=f"{cycle} exceptions", kind=kind)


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
