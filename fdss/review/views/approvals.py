from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request, managers_only
from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.guidance.track_record import TrackRecord, in_words, track_record
from fdss.review.approvals import decide, waiting_in, why_not_decide
from fdss.series.access import cycle_for
from fdss.workbench.charts import task_chart
from fdss.workbench.models import Adjustment
from fdss.workbench.task import tasks_in


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices=[("approve", "Approve"), ("reject", "Reject")])
    comment = forms.CharField(max_length=2_000, required=False)


def approvals(request: Request, cycle_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    page = Paginator(waiting_in(cycle), 5).get_page(request.GET.get("page"))
    tasks = tasks_in(cycle, cycle.forecasts.filter(pk__in=[one.history_id for one in page]))
    record = track_record(cycle.dataset)
    decided = Adjustment.objects.filter(history__cycle=cycle, decided_at__isnull=False)
    context = {
        "cycle": cycle,
        "page": page,
        "queue": [
            (
                task,
                task_chart(task),
                why_not_decide(task.state.waiting, request.user),
                _record_of(task.state.waiting, record, request.user),
            )
            for task in tasks
            if task.state.waiting
        ],
        "decided": decided.select_related("history__series", "by", "decided_by").order_by(
            "-decided_at"
        )[:20],
    }
    return render(request, "review/approvals.html", context)


def _record_of(asked: Adjustment, record: TrackRecord, reader: User) -> list[str]:
    """Overall, and for changes like this one. A person's record is theirs and their managers'."""
    if not (reader.can_manage or reader == asked.by):
        return []
    direction, whose = "up" if (asked.share or 0) >= 0 else "down", {"person": asked.by_id}
    overall = record.of(scope="changed", **whose)
    alike = record.of(scope="changed", direction=direction, reason=asked.reason_id, **whose)
    if overall is None:
        return ["None of their adjustments has its actual yet."]
    like_this = [in_words(alike, "Their", f"{direction}ward", asked.reason.name)] if alike else []
    return [in_words(overall, "Their"), *like_this]


@require_POST
@managers_only
def decision(request: Request, cycle_id: int, adjustment_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    adjustment = get_object_or_404(Adjustment, history__cycle=cycle, pk=adjustment_id)
    form = DecisionForm(request.POST)
    if not form.is_valid():
        raise InputError("Approve or reject, with a comment of up to 2,000 characters.")
    approve = form.cleaned_data["decision"] == "approve"
    decide(adjustment, approve=approve, comment=form.cleaned_data["comment"], by=request.user)
    messages.success(request, f"The change to {adjustment.history.series} is {adjustment.state}.")
    return redirect("review:approvals", cycle_id)
