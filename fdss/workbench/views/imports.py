from collections import Counter

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from fdss.accounts.access import Request
from fdss.complexity.statements import REVIVED
from fdss.display.forms import errors_on, posted
from fdss.series.access import cycle_for
from fdss.series.forms import UploadForm
from fdss.tables.reading import some_of
from fdss.workbench.imports.adjustments import (
    LONGEST_NOTE,
    Defaults,
    apply_import,
    lines_of,
    receive_import,
    undo_import,
)
from fdss.workbench.imports.statements import statements_in
from fdss.workbench.knowledge.changes import state_for_each
from fdss.workbench.knowledge.forms import FORCES
from fdss.workbench.models import Reason
from forecasting.knowledge import FEATURES, READINGS

SECTION = {"section": "workbench:worklist"}
PAGE_SIZE = 200


class DefaultsForm(forms.Form):
    reason = forms.ModelChoiceField(
        Reason.objects.filter(is_active=True),
        required=False,
        empty_label="Only those in the file",
        label="Reason, where the file has none",
    )
    note = forms.CharField(max_length=LONGEST_NOTE, required=False, label="Note, where it has none")
    forces = forms.ChoiceField(
        required=False,
        choices={"": "Only those in the file"} | FORCES,
        label="Forces, where steps are needed",
    )


def adjustments(request: Request, cycle_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        with errors_on(form):
            file = form.cleaned_data["file"]
            return redirect(receive_import(cycle, file.name, file.read(), by=request.user))
    context = {
        "cycle": cycle,
        "form": form,
        "reasons": Reason.objects.filter(is_active=True),
        "imports": cycle.imports.select_related("by").defer("edits")[:20],
    }
    return render(request, "workbench/imports/import_adjustments.html", context | SECTION)


def one_import(request: Request, cycle_id: int, import_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    file = get_object_or_404(cycle.imports, pk=import_id)
    form = DefaultsForm(request.POST if request.method == "POST" else request.GET)
    defaults = Defaults(**form.cleaned_data) if form.is_valid() else Defaults()
    if "undo" in request.POST:
        if staying := undo_import(file, by=request.user):
            messages.warning(
                request, f"Changed again since, and so not undone: {some_of(staying)}."
            )
        return redirect(file)
    if "apply" in request.POST and form.is_valid():
        apply_import(file, defaults, by=request.user)
        return redirect(file)
    lines = sorted(
        lines_of(file, defaults, by=request.user), key=lambda one: one.outcome != "refused"
    )
    counts = Counter(line.outcome for line in lines)
    context = {
        "cycle": cycle,
        "file": file,
        "form": form,
        "counts": dict(counts),
        "stale": some_of(list(dict.fromkeys(line.key for line in lines if line.may_be_stale))),
        "passing": len(lines) - counts["refused"],
        "page": Paginator(lines, PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return render(request, "workbench/imports/import.html", context | SECTION)


def knowledge(request: Request, cycle_id: int) -> HttpResponse:
    cycle = cycle_for(request.user, cycle_id)
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        with errors_on(form):
            stated = statements_in(cycle, form.cleaned_data["file"].read())
            return redirect(state_for_each(cycle, stated, by=request.user))
    context = {"cycle": cycle, "form": form, "features": [*(FEATURES | READINGS).values(), REVIVED]}
    return render(request, "workbench/imports/import_knowledge.html", context | SECTION)
