"""What can be done on the series page."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request
from fdss.display.forms import errors_on
from fdss.display.numbers import whole_number
from fdss.errors import InputError
from fdss.guidance.advice import Kind
from fdss.guidance.plan import Step
from fdss.workbench.adjusting.adjustments import submit_adjustment, undo_adjustment
from fdss.workbench.adjusting.deciders import why_nobody_decides
from fdss.workbench.adjusting.forms import AdjustmentForm
from fdss.workbench.adjusting.offers import decline_offer, offer_for
from fdss.workbench.adjusting.process import look_and_state, take_step
from fdss.workbench.adjusting.states import accept_forecast
from fdss.workbench.knowledge import changes
from fdss.workbench.knowledge.forms import CorrectionForm, KnowledgeForm
from fdss.workbench.models import Adjustment
from fdss.workbench.task import Task, task_for
from fdss.workbench.totals.locks import set_locks
from fdss.workbench.views.series import back_to, render_series
from fdss.workbench.worklist.selection import Selection


@require_POST
def adjust(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task = task_for(request.user, cycle_id, series_id)
    form = AdjustmentForm(request.POST, task=task)
    if form.is_valid():
        with errors_on(form):
            seen = form.version_seen()
            made = submit_adjustment(task, form.proposal(), seen=seen, by=request.user)
            return after_adjusting(request, task, made)
    return render_series(request, task, form=form)


def after_adjusting(request: Request, task: Task, made: Adjustment) -> HttpResponse:
    _tell_of(request, made, "Your")
    return back_to(request, task)


def _tell_of(request: Request, made: Adjustment, whose: str) -> None:
    if made.state != Adjustment.State.WAITING:
        messages.success(request, f"{whose} adjustment is saved.")
    elif made.history.cycle.is_solo:
        messages.info(request, f"{whose} change is beyond its limits. Look again, and confirm it.")
    elif why_nobody_decides(made):
        messages.warning(request, f"{whose} change is beyond its limits, so it needs a manager.")
    else:
        messages.info(request, f"{whose} change is beyond its limits, so it has gone to a manager.")


@require_POST
def carry(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    """A refusal leaves the offered numbers in the grid, to be changed and sent again."""
    task = task_for(request.user, cycle_id, series_id)
    if (offer := offer_for(task)) is None:
        raise InputError("No earlier adjustment is on offer here.")
    if "decline" in request.POST:
        decline_offer(task, by=request.user)
        messages.success(request, "It will not be offered again.")
        return back_to(request, task)
    form = AdjustmentForm.filled_with(offer, task=task)
    if form.is_valid():
        with errors_on(form):
            made = submit_adjustment(task, offer, seen=task.state.version, by=request.user)
            return after_adjusting(request, task, made)
    return render_series(request, task, form=form)


@require_POST
def advice(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task = task_for(request.user, cycle_id, series_id)
    form = AdjustmentForm(request.POST, task=task)
    given = task.advice_on(form.numbers(), request.user, form.cleaned_data.get("reason"))
    if not task.plan.stance.live_advice:
        given = [one for one in given if one.kind is Kind.INFORMATIVE]
    return render(request, "workbench/adjusting/_advice.html", {"advice": given})


@require_POST
def undo(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task, seen = task_for(request.user, cycle_id, series_id), request.POST.get("seen", "")
    undo_adjustment(task, seen=whole_number(seen, -1), by=request.user)
    messages.success(request, "Undone. It stays in the list of adjustments.")
    return back_to(request, task)


@require_POST
def lock(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task, is_locked = task_for(request.user, cycle_id, series_id), bool(request.POST.get("locked"))
    set_locks(task.cycle, [task.history.pk], is_locked=is_locked, by=request.user)
    if is_locked:
        messages.success(request, "Locked for this cycle. A change to a total leaves it as it is.")
    else:
        messages.success(request, "Unlocked. A change to a total moves it with the others.")
    return back_to(request, task)


@require_POST
def accept(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    """What is in the grid is what is accepted, so anything typed there is saved first."""
    task, selection = task_for(request.user, cycle_id, series_id), Selection.from_query(request.GET)
    form = AdjustmentForm(request.POST, task=task)
    if not form.has_typing:
        accept_forecast(task)
    elif form.is_valid():
        with errors_on(form):
            seen = form.version_seen()
            made = submit_adjustment(task, form.proposal(), seen=seen, by=request.user)
            _tell_of(request, made, f"{task.series}: your")
    if form.has_typing and form.errors:
        return render_series(request, task, form=form)
    _, following = selection.neighbours(task.forecast)
    if following is None:
        messages.success(request, f"{task.series} is accepted. That was the end of the list.")
        return redirect(task.cycle.get_absolute_url() + selection.query)
    return redirect(reverse("workbench:series", args=[cycle_id, following]) + selection.query)


@require_POST
def step(request: Request, cycle_id: int, series_id: int, name: str) -> HttpResponse:
    task = task_for(request.user, cycle_id, series_id)
    if name not in list(Step):
        raise Http404
    if name == Step.FEATURES and (forces := request.POST.get("causal_forces")):
        return _refreshed(request, task, look_and_state(task, forces, by=request.user))
    take_step(task, Step(name))
    return back_to(request, task)


@require_POST
def state(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task, form = task_for(request.user, cycle_id, series_id), KnowledgeForm(request.POST)
    if form.is_valid():
        with errors_on(form):
            return _refreshed(request, task, changes.state(task, form.stated(), by=request.user))
    return render_series(request, task, knowledge_form=form)


@require_POST
def correction(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task = task_for(request.user, cycle_id, series_id)
    form = CorrectionForm(request.POST, task=task)
    if form.is_valid():
        with errors_on(form):
            return _refreshed(
                request, task, changes.correct(task, **form.cleaned_data, by=request.user)
            )
    return render_series(request, task, correction_form=form)


def _refreshed(request: Request, task: Task, effect: changes.Effect) -> HttpResponse:
    messages.success(request, f"Saved. {effect.forecast}")
    if effect.label:
        messages.warning(request, effect.label)
    return back_to(request, task)
