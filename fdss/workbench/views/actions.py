"""What can be done on the series page."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request
from fdss.display.forms import errors_on
from fdss.errors import InputError
from fdss.forecasts.restating import state_for_one
from fdss.guidance.advice import Kind
from fdss.guidance.plan import Step
from fdss.workbench.adjustments import (
    accept_forecast,
    submit_adjustment,
    take_step,
    undo_adjustment,
)
from fdss.workbench.corrections import correct
from fdss.workbench.forms import AdjustmentForm
from fdss.workbench.knowledge_forms import CorrectionForm, KnowledgeForm
from fdss.workbench.models import Adjustment
from fdss.workbench.offers import offer_for
from fdss.workbench.task import Task, task_for
from fdss.workbench.views.series import back_to, render_series
from fdss.workbench.worklist import Selection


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
    if made.state == Adjustment.State.WAITING:
        messages.info(request, "Your change is beyond the bounds, so it has gone to a manager.")
    else:
        messages.success(request, "Your adjustment is saved.")
    return back_to(request, task)


@require_POST
def carry(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    """A refusal leaves the offered numbers in the grid, to be changed and sent again."""
    task = task_for(request.user, cycle_id, series_id)
    if (offer := offer_for(task)) is None:
        raise InputError("There is no adjustment from the last cycle to apply here.")
    form = AdjustmentForm.filled_with(offer, task=task)
    if form.is_valid():
        with errors_on(form):
            return after_adjusting(
                request, task, submit_adjustment(task, offer, seen=0, by=request.user)
            )
    return render_series(request, task, form=form)


@require_POST
def advice(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task = task_for(request.user, cycle_id, series_id)
    form = AdjustmentForm(request.POST, task=task)
    given = task.advice_on(form.numbers(), request.user, form.cleaned_data.get("reason"))
    if not task.plan.stance.live_advice:
        given = [one for one in given if one.kind is Kind.INFORMATIVE]
    return render(request, "workbench/_advice.html", {"advice": given})


@require_POST
def undo(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task, seen = task_for(request.user, cycle_id, series_id), request.POST.get("seen", "")
    undo_adjustment(task, seen=int(seen) if seen.isdecimal() else -1, by=request.user)
    messages.success(request, "Undone. It stays in the list of adjustments.")
    return back_to(request, task)


@require_POST
def accept(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task, selection = task_for(request.user, cycle_id, series_id), Selection.from_query(request.GET)
    accept_forecast(task)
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
    take_step(task, Step(name))
    return back_to(request, task)


@require_POST
def state(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task, form = task_for(request.user, cycle_id, series_id), KnowledgeForm(request.POST)
    if form.is_valid():
        with errors_on(form):
            return _refreshed(
                request, task, state_for_one(task.history, form.stated(), by=request.user)
            )
    return render_series(request, task, knowledge_form=form)


@require_POST
def correction(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task = task_for(request.user, cycle_id, series_id)
    form = CorrectionForm(request.POST, task=task)
    if form.is_valid():
        with errors_on(form):
            return _refreshed(request, task, correct(task, **form.cleaned_data, by=request.user))
    return render_series(request, task, correction_form=form)


def _refreshed(request: Request, task: Task, flip: str) -> HttpResponse:
    messages.success(request, "Saved. The series has been scored and forecast again.")
    if flip:
        messages.warning(request, f"{flip} What this page shows and allows has changed with it.")
    return back_to(request, task)
