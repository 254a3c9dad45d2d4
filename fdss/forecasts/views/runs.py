from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request, admins_only
from fdss.complexity.models import RuleSetVersion
from fdss.errors import InputError
from fdss.forecasts import runs
from fdss.series.access import upload_for
from fdss.series.forms import NewDatasetForm
from fdss.series.models import Dataset
from fdss.series.options_form import OptionsForm
from fdss.series.samples import SAMPLES
from fdss.series.views.uploads import render_preview


class ActivationForm(forms.Form):
    version = forms.ModelChoiceField(RuleSetVersion.objects.all(), required=False)
    dataset = forms.ModelChoiceField(Dataset.objects.all(), required=False)


@require_POST
def confirm(request: Request, upload_id: int) -> HttpResponse:
    upload = upload_for(request.user, upload_id)
    form, options = NewDatasetForm(request.POST), OptionsForm(request.GET)
    if not (form.is_valid() and options.is_valid()):
        return render_preview(request, upload, form)
    return redirect(runs.confirm_upload(upload, options.options(), **form.cleaned_data))


@require_POST
def add_sample(request: Request, name: str) -> HttpResponse:
    if name not in SAMPLES:
        raise Http404
    return redirect(runs.add_sample(name, by=request.user))


@require_POST
@admins_only
def activate(request: Request) -> HttpResponse:
    form = ActivationForm(request.POST)
    if not form.is_valid():
        raise InputError("That rule set or dataset no longer exists.")
    jobs = runs.activate(**form.cleaned_data, by=request.user)
    cycles = f"{len(jobs)} open cycle{' is' if len(jobs) == 1 else 's are'}"
    messages.success(request, f"The rules are in force. {cycles} being scored again.")
    if "stay" in request.POST and jobs:
        return redirect(jobs[0])
    return redirect("complexity:rule-sets")
