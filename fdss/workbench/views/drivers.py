"""Planned values: tried and saved for one series, or read from a file for many."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request
from fdss.display.downloads import download
from fdss.display.forms import errors_on, posted
from fdss.errors import InputError
from fdss.series.access import cycle_for, upload_for
from fdss.series.forms import UploadForm
from fdss.series.models import Planned
from fdss.series.options_form import OptionsForm, as_query
from fdss.series.uploads import confirm_once, receive_upload
from fdss.tables.errors import AmbiguityError, ReadError
from fdss.tables.options import NO_OPTIONS
from fdss.workbench.adjusting.breakdown import periods_in_words
from fdss.workbench.drivers.batches import (
    Line,
    apply_batch,
    batch_in,
    check_has_drivers,
    planned_rows,
)
from fdss.workbench.drivers.forms import PlanForm, as_cell
from fdss.workbench.drivers.panel import trial_panel
from fdss.workbench.drivers.schedules import LONGEST_NOTE, plan_for_one
from fdss.workbench.task import task_for
from fdss.workbench.views.series import back_to, render_series

SECTION = {"section": "workbench:planned"}
PAGE_SIZE = 50


class NoteForm(forms.Form):
    note = forms.CharField(max_length=LONGEST_NOTE, label="Note: where do these values come from?")


@require_POST
def try_plan(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task = task_for(request.user, cycle_id, series_id)
    check_has_drivers(task.cycle)
    form = PlanForm(request.POST, task=task)
    context: dict[str, Any] = {"task": task, "plan_form": form}
    if form.is_valid():
        with errors_on(form):
            context |= trial_panel(form, request.user)
    return render(request, "workbench/drivers/tried.html", context)


@require_POST
def save_plan(request: Request, cycle_id: int, series_id: int) -> HttpResponse:
    task = task_for(request.user, cycle_id, series_id)
    check_has_drivers(task.cycle)
    form = PlanForm(request.POST, task=task)
    if form.is_valid():
        with errors_on(form):
            note, seen = form.cleaned_data["note"], form.version_seen
            effect = plan_for_one(task, form.asked(), note=note, seen=seen, by=request.user)
            messages.success(request, f"The planned values are saved. {effect.forecast}")
            if effect.label:
                messages.warning(request, effect.label)
            return back_to(request, task)
    return render_series(request, task, plan_form=form)


def planned(request: Request, cycle_id: int) -> HttpResponseBase:
    cycle = cycle_for(request.user, cycle_id)
    if kind := request.GET.get("download"):
        return download(planned_rows(cycle), name=f"{cycle.dataset} planned values", kind=kind)
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        upload = receive_upload(form.cleaned_data["file"], by=request.user)
        return redirect("workbench:planned-file", cycle.pk, upload.pk)
    context = {
        "cycle": cycle,
        "form": form,
        "example": cycle.dataset.timeline.iso(cycle.origin + 1),
    }
    return render(request, "workbench/drivers/upload.html", context | SECTION)


def planned_file(request: Request, cycle_id: int, upload_id: int) -> HttpResponse:
    cycle, upload = cycle_for(request.user, cycle_id), upload_for(request.user, upload_id)
    form, given = NoteForm(posted(request)), OptionsForm(request.GET)
    options = given.options() if given.is_valid() else NO_OPTIONS
    context: dict[str, Any] = {"cycle": cycle, "upload": upload, "form": form, **SECTION}
    try:
        batch = batch_in(upload, cycle, options, by=request.user)
    except InputError as error:
        choices = error.choices if isinstance(error, AmbiguityError) else ()
        context["problem"] = error.plain if isinstance(error, ReadError) else str(error)
        context["answers"] = [(one.label, as_query(options, one.changes)) for one in choices]
    else:
        if form.is_valid():
            with errors_on(form):
                how = {"source": upload.name, "way": Planned.Way.FILE, **form.cleaned_data}
                apply = partial(apply_batch, batch, **how, by=request.user)
                return redirect(confirm_once(upload, apply))
        page = Paginator(batch.refused + batch.passing, PAGE_SIZE).get_page(request.GET.get("page"))
        context |= {"batch": batch, "page": page, "lines": [(one, _cells(one)) for one in page]}
    return render(request, "workbench/drivers/preview.html", context)


def _cells(line: Line) -> list[tuple[str, str, str, str]]:
    """For each driver: the periods, and the range of its values before and after."""

    def ends(values: list[float]) -> str:
        known = sorted(one for one in values if as_cell(one))
        return " to ".join(dict.fromkeys(map(as_cell, known[:1] + known[-1:]))) or "–"

    timeline = line.schedule.history.cycle.dataset.timeline
    return [
        (
            name,
            periods_in_words(sorted(values), timeline),
            ends([line.schedule.holding(name, period) for period in values]),
            ends(list(values.values())),
        )
        for name, values in line.changes.items()
    ]
