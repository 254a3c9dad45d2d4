"""The series page. It renders the plan, and never asks what the label is."""

from dataclasses import replace
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from fdss.accounts.access import Request
from fdss.display.numbers import format_number
from fdss.guidance.wording import rules_in_words
from fdss.workbench.adjusting.breakdown import (
    changed_by,
    from_totals,
    parts_in_force,
    parts_of,
    parts_requested,
    volumes_requested,
)
from fdss.workbench.adjusting.deciders import authors_in_words, authors_of, why_nobody_decides
from fdss.workbench.adjusting.forms import AdjustmentForm
from fdss.workbench.adjusting.offers import offer_for
from fdss.workbench.adjusting.past import lead_table
from fdss.workbench.decomposition.hints import decomposition_hint
from fdss.workbench.drivers.panel import drivers_panel
from fdss.workbench.knowledge.forms import CorrectionForm, KnowledgeForm
from fdss.workbench.models import Adjustment, TaskState
from fdss.workbench.page.charts import actuals_since, marks, offered, task_chart
from fdss.workbench.page.effects import with_effects
from fdss.workbench.page.layers import LAYERS
from fdss.workbench.page.pull import Pull
from fdss.workbench.page.readings import readings_of
from fdss.workbench.page.sheet import Sheet
from fdss.workbench.page.step_panels import step_panel
from fdss.workbench.task import Task, task_for
from fdss.workbench.worklist.selection import Selection
from scoring.label import Label


def series(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task = task_for(request.user, cycle_id, series_id)
    return render_series(request, _as_previewed(request, task))


def layer(request: Request, cycle_id: int, series_id: int, name: str) -> HttpResponse:
    task = _as_previewed(request, task_for(request.user, cycle_id, series_id))
    if name not in LAYERS:
        raise Http404
    return render(
        request, LAYERS[name].template, _shared(request, task) | LAYERS[name].context(task)
    )


def render_series(request: Request, task: Task, **bound_forms: Any) -> HttpResponse:
    """`bound_forms` replace the blank ones, so that a refusal keeps what was typed."""
    plan, forecast, timeline = task.plan, task.forecast, task.cycle.dataset.timeline
    previous, following = Selection.from_query(request.GET).neighbours(forecast)
    offer = offer_for(task)
    _, high = forecast.intervals[plan.stance.bounds]
    adjustments = task.history.adjustments.select_related(
        "reason", "by", "decided_by", "undone_by", "replaces", "part_of"
    ).defer("part_of__members")
    form = bound_forms.get("form") or AdjustmentForm(task=task, has_focus=bool(request.htmx))
    readings, sheet = readings_of(task), Sheet.of(task)
    context = _shared(request, task) | {
        "section": "workbench:worklist",
        "previous": previous,
        "following": following,
        "series_chart": with_effects(
            task_chart(task, *actuals_since(task), *offered(task, offer), *marks(task, readings)),
            task,
        ),
        "readings": readings,
        "form": form,
        "sheet": sheet,
        "fields": sheet.beside(form.cells()),
        "pull": Pull.of(task),
        "from_totals": from_totals(task),
        "knowledge_form": KnowledgeForm(initial=task.inputs.stated),
        "correction_form": CorrectionForm(task=task),
        "offered": parts_of(task, offer.numbers, offer.attributions) if offer else (),
        "in_force": parts_in_force(task),
        "requested": parts_requested(task),
        "request_volumes": volumes_requested(task),
        "rejected": task.state.flag == TaskState.Flag.REJECTED
        and adjustments.filter(state=Adjustment.State.REJECTED).first(),
        "leads": lead_table(task),
        "decomposition_hint": decomposition_hint(task),
        "digits": max(len(format_number(value, task.decimals)) for value in high),
        "advice": task.advice_on(task.draft, request.user) if plan.stance.live_advice else (),
        "adjustments": [(one, changed_by(one, timeline)) for one in adjustments[:50]],
        "corrections": [(timeline.name(one.period), one) for one in task.inputs.corrections],
        "rules_in_words": rules_in_words(plan.stance, is_solo=task.cycle.is_solo),
        "layers": LAYERS.values(),
    }
    if waiting := task.state.waiting:
        authors = authors_of(waiting)
        context |= {
            "requested_by": authors_in_words(waiting, task.around.people),
            "is_shared_request": len(authors) > 1,
            "can_withdraw": request.user.pk in authors,
            "nobody_decides": why_nobody_decides(waiting),
        }
    context |= step_panel(task) | drivers_panel(task)
    if not plan.stance.layered:
        for each in LAYERS.values():
            context |= each.context(task)
    status = 422 if bound_forms else 200
    return render(request, "workbench/page/series.html", context | bound_forms, status=status)


def back_to(request: Request, task: Task, place: str = "") -> HttpResponse:
    return redirect(task.get_absolute_url() + Selection.from_query(request.GET).query + place)


def _shared(request: Request, task: Task) -> dict[str, Any]:
    is_preview = request.user.is_admin and "as" in request.GET
    return {
        "task": task,
        "plan": task.plan,
        "cycle": task.cycle,
        "query": Selection.from_query(request.GET).query,
        "is_preview": is_preview,
        "shown_label": task.label if is_preview else task.forecast.label,
        "editable": task.cycle.is_open and request.user.can_edit and not is_preview,
    }


def _as_previewed(request: Request, task: Task) -> Task:
    """An admin can look at a series under either label. Nothing is enforced by that plan."""
    asked = request.GET.get("as", "")
    if request.user.is_admin and asked in list(Label):
        return replace(task, label=Label(asked))
    return task
