from dataclasses import dataclass
from itertools import compress

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request, managers_only
from fdss.accounts.models import User
from fdss.display.charts import Chart
from fdss.display.forms import errors_on, posted
from fdss.display.numbers import whole_number
from fdss.errors import InputError
from fdss.guidance.track_record import in_words
from fdss.review.approvals import decide, waiting_in
from fdss.series.access import any_cycle_for, cycle_for
from fdss.series.models import Cycle
from fdss.workbench.adjusting.breakdown import (
    Part,
    Volumes,
    changed_by,
    parts_requested,
    volumes_requested,
)
from fdss.workbench.adjusting.deciders import (
    authors_in_words,
    authors_of,
    why_nobody_decides,
    why_not_decide,
)
from fdss.workbench.models import Adjustment
from fdss.workbench.page.charts import task_chart
from fdss.workbench.task import Task, tasks_with
from fdss.workbench.totals.changes import decide_on_total, waiting_changes, why_not_decide_on

PAGE_SIZE = 25


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices=[("approve", "Approve"), ("reject", "Reject")])
    comment = forms.CharField(max_length=2_000, required=False, label="Comment (needed to reject)")


@dataclass(frozen=True)
class Entry:
    task: Task
    asked: Adjustment
    refusal: str
    record: list[str]

    @property
    def authors(self) -> str:
        return authors_in_words(self.asked, self.task.around.people)

    @property
    def volumes(self) -> Volumes:
        return volumes_requested(self.task)

    @property
    def parts(self) -> list[Part]:
        return parts_requested(self.task)

    @property
    def chart(self) -> Chart:
        return task_chart(self.task)

    @property
    def periods(self) -> list[tuple[Volumes, float, float, float]]:
        """Each with the number in force, and the limits within which no manager is needed."""
        task, made = self.task, self.task.forecast
        own, (low, high) = made.overlaid(task.draft), made.intervals[task.plan.stance.bounds]
        rows = zip(made.period_names, made.point, own, task.final, low, high, strict=True)
        return [(Volumes(*row[:3]), *row[3:]) for row in compress(rows, task.requested)]


def approvals(request: Request, cycle_id: int) -> HttpResponse:
    cycle, form = any_cycle_for(request.user, cycle_id), DecisionForm(posted(request))
    if request.method == "POST" and not request.user.can_manage:
        raise PermissionDenied("Only a manager or an admin can decide.")
    ticked = list(filter(None, map(whole_number, request.POST.getlist("request"))))
    if form.is_valid():
        with errors_on(form):
            if not ticked:
                raise InputError("Tick the requests to decide on.")
            state = _decide(request, cycle, ticked, form)
            are = "request is" if len(ticked) == 1 else "requests are"
            messages.success(request, f"{len(ticked)} {are} {state}.")
            return redirect("review:approvals", cycle_id)
    page = Paginator(waiting_in(cycle), PAGE_SIZE).get_page(request.GET.get("page"))
    entries = [
        Entry(task, asked, why_not_decide(asked, request.user), _record_of(task, request.user))
        for task in tasks_with(cycle, [one.history_id for one in page])
        if (asked := task.state.waiting)
    ]
    decided = Adjustment.objects.filter(history__cycle=cycle, decided_at__isnull=False)
    decided = decided.select_related("history__series", "by", "decided_by", "replaces")
    people, totals = User.objects.in_bulk(), waiting_changes(cycle).select_related("reason", "by")
    context = {
        "cycle": cycle,
        "form": form,
        "page": page,
        "entries": entries,
        "totals": [(one, why_not_decide_on(one, request.user)) for one in totals],
        "decided_totals": cycle.total_changes.exclude(decided_at=None).defer("members")[:20],
        "ticked": ticked,
        "can_decide": any(not entry.refusal for entry in entries),
        "nobody_decides": entries and why_nobody_decides(entries[0].asked),
        "decided": [
            (one, changed_by(one, cycle.dataset.timeline), authors_in_words(one, people))
            for one in decided.order_by("-decided_at")[:20]
        ],
    }
    return render(request, "review/approvals.html", context)


def _decide(request: Request, cycle: Cycle, ids: list[int], form: DecisionForm) -> str:
    approve = form.cleaned_data["decision"] == "approve"
    decide(cycle, ids, approve=approve, comment=form.cleaned_data["comment"], by=request.user)
    return "approved" if approve else "rejected"


def _record_of(task: Task, reader: User) -> list[str]:
    """Overall, and for changes like this one. A person's record is theirs and their managers'."""
    asked, record = task.state.waiting, task.around.record
    if asked is None or not (reader.can_manage or reader == asked.by):
        return []
    direction, whose = (
        "up" if volumes_requested(task).change >= 0 else "down",
        {"person": asked.by_id},
    )
    overall = record.of(scope="changed", **whose)
    alike = record.of(scope="changed", direction=direction, reason=asked.reason_id, **whose)
    named = f"{asked.by}’s" if len(authors_of(asked)) > 1 else ""
    their = named or "Their"
    if overall is None:
        return [f"None of {named or 'their'} adjustments has its actual yet."]
    like_this = [in_words(alike, their, f"{direction}ward", asked.reason.name)] if alike else []
    return [in_words(overall, their), *like_this]


@require_POST
@managers_only
def decision(request: Request, cycle_id: int, adjustment_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    adjustment = get_object_or_404(Adjustment, history__cycle=cycle, pk=adjustment_id)
    form = DecisionForm(request.POST)
    if not form.is_valid():
        raise InputError("Approve or reject, with a comment of up to 2,000 characters.")
    state = _decide(request, cycle, [adjustment.pk], form)
    if cycle.is_solo and adjustment.history.state.standing == adjustment:
        messages.success(request, "Your adjustment is saved.")
        return redirect(adjustment.history)
    messages.success(request, f"The change to {adjustment.history.series} is {state}.")
    return redirect("review:approvals", cycle_id)


@require_POST
@managers_only
def total_decision(request: Request, cycle_id: int, change_id: int) -> HttpResponse:
    change = get_object_or_404(cycle_for(request.user, cycle_id).total_changes, pk=change_id)
    form = DecisionForm(request.POST)
    if not form.is_valid():
        raise InputError("Approve or reject, with a comment of up to 2,000 characters.")
    approve, comment = form.cleaned_data["decision"] == "approve", form.cleaned_data["comment"]
    if job := decide_on_total(change, approve=approve, comment=comment, by=request.user):
        return redirect(job)
    messages.success(request, f"The change to {change.name} is {change.state}.")
    return redirect("review:approvals", cycle_id)
