from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request
from fdss.display.forms import errors_on, posted
from fdss.display.numbers import format_number
from fdss.errors import InputError
from fdss.series.access import cycle_for
from fdss.workbench.adjusting.forms import GroupForm
from fdss.workbench.knowledge.forms import ForcesForm
from fdss.workbench.models import TotalChange
from fdss.workbench.totals import display
from fdss.workbench.totals.changes import change_total, undo_total
from fdss.workbench.totals.group import Group, take_steps_for_total
from fdss.workbench.totals.previews import Preview
from fdss.workbench.views.groups import about_group
from fdss.workbench.worklist.selection import Selection

CHANGES_LISTED = 20


def total(request: Request, cycle_id: int) -> HttpResponse:
    cycle, selection = cycle_for(request.user, cycle_id), Selection.from_query(request.GET)
    context, group = about_group(cycle, selection), Group(cycle, selection)
    if not (cycle.dataset.adds_up and group.history_ids):
        return render(request, "workbench/totals/total.html", context)
    form, preview = GroupForm(posted(request), group=group), None
    if form.is_valid():
        with errors_on(form):
            if "apply" in request.POST:
                return _apply(request, group, form)
            preview = Preview.of(group, form.total(), form.locked())
            advice = group.advice_on(preview.amounts, request.user, form.total().reason)
            context["advice"] = advice if group.plan.stance.live_advice else []
    changes = cycle.total_changes.select_related("reason", "by", "decided_by", "job")
    context |= {
        "group": group,
        "plan": group.plan,
        "form": form,
        "preview": preview,
        "shares": display.shares_of(group, preview.spread if preview else None, form.locked()),
        "last_year": display.last_year_of(group),
        "changes": changes.filter(query=group.query).defer("members")[:CHANGES_LISTED],
        "other_changes": changes.exclude(query=group.query).defer("members")[:CHANGES_LISTED],
        "decimals": group.decimals,
        "digits": len(format_number(group.final.max(), group.decimals)),
        "total_chart": display.total_chart(group),
    }
    if group.plan.next_step:
        context |= display.steps_panel(group) | {"forces_form": ForcesForm()}
    return render(request, "workbench/totals/total.html", context)


def _apply(request: Request, group: Group, form: GroupForm) -> HttpResponse:
    asked = group.cycle, group.selection, form.total(), form.locked()
    change = change_total(*asked, seen=form.version_seen(), by=request.user)
    if change.state == TotalChange.State.WAITING:
        messages.warning(request, f"The change has gone to a manager. {change.why_it_waits}")
    elif change.stands:
        messages.success(request, f"The change is spread over {change.series_count:,} series.")
    return redirect(change.job or request.get_full_path())


@require_POST
def steps(request: Request, cycle_id: int) -> HttpResponse:
    group = Group(cycle_for(request.user, cycle_id), Selection.from_query(request.GET))
    form = ForcesForm(request.POST)
    if not (form.is_valid() and group.history_ids):
        raise InputError("Say what the forces behind this total do.")
    take_steps_for_total(group, form.cleaned_data["forces"], by=request.user)
    return redirect(reverse("workbench:group-total", args=[cycle_id]) + group.selection.query)


@require_POST
def undo(request: Request, cycle_id: int, change_id: int) -> HttpResponse:
    change = get_object_or_404(cycle_for(request.user, cycle_id).total_changes, pk=change_id)
    if job := undo_total(change, by=request.user):
        return redirect(job)
    messages.success(request, f"The change to {change.name} is {change.state}.")
    return redirect(change)
