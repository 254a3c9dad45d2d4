from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render

from fdss.accounts.access import Request, admins_only
from fdss.complexity.forms import ImportForm, RuleSetForm, StudyForm
from fdss.complexity.models import Activation, RuleSetVersion
from fdss.complexity.rule_sets import ADAPTIVE, built_in, own_version, save_version, version_for
from fdss.display.forms import posted
from fdss.display.numbers import whole_number
from fdss.series.models import Dataset
from scoring.comparison import differences

SECTION = {"section": "complexity:rule-sets"}


@admins_only
def rule_sets(request: Request) -> HttpResponse:
    built_in()
    form = ImportForm(posted(request), request.FILES or None)
    if form.is_valid():
        return _save(request, form, based_on=None)
    context = {
        "form": form,
        "in_force": own_version(None),
        "usual": own_version(None) or built_in(ADAPTIVE),
        "uses": [(one, version_for(one), own_version(one)) for one in Dataset.objects.all()],
        "versions": RuleSetVersion.objects.select_related("by"),
        "activations": Activation.objects.select_related("version", "dataset", "by")[:30],
    }
    return render(request, "complexity/rule_sets.html", context)


@admins_only
def rule_set(request: Request, version_id: int) -> HttpResponse:
    version = get_object_or_404(RuleSetVersion, pk=version_id)
    others = RuleSetVersion.objects.exclude(pk=version_id)
    asked = whole_number(request.GET.get("against", ""))
    against = version.based_on if asked is None else others.filter(pk=asked).first()
    against = against or others.last()
    context = {
        "version": version,
        "is_in_force": version == own_version(None),
        "form": RuleSetForm(base=version.rule_set),
        "study_form": StudyForm(),
        "studies": version.studies.exclude(result=None).select_related("cycle__dataset")[:10],
        "others": others,
        "against": against,
        "differences": against and differences(against.rule_set, version.rule_set),
    }
    return render(request, "complexity/rule_set.html", context | SECTION)


@admins_only
def edit(request: Request, version_id: int) -> HttpResponse:
    version = get_object_or_404(RuleSetVersion, pk=version_id)
    name = version.name if version.by else "Our rules"
    form = RuleSetForm(posted(request), base=version.rule_set, initial={"name": name})
    if form.is_valid():
        return _save(request, form, based_on=version)
    return render(request, "complexity/edit.html", {"version": version, "form": form} | SECTION)


@admins_only
def export(request: Request, version_id: int) -> HttpResponse:
    version = get_object_or_404(RuleSetVersion, pk=version_id)
    headers = {"Content-Disposition": f'attachment; filename="rule-set-{version.pk}.json"'}
    return JsonResponse(version.definition, json_dumps_params={"indent": 2}, headers=headers)


def _save(
    request: Request, form: ImportForm | RuleSetForm, based_on: RuleSetVersion | None
) -> HttpResponse:
    name, note = form.cleaned_data["name"], form.cleaned_data["note"]
    return redirect(
        save_version(form.rule_set, name=name, note=note, based_on=based_on, by=request.user)
    )
