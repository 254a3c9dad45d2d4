from django import forms
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fdss.accounts import audit
from fdss.accounts.access import Request, admins_only
from fdss.display.forms import posted
from fdss.errors import InputError
from fdss.workbench.models import Reason


class NewReasonForm(forms.ModelForm[Reason]):
    class Meta:
        model = Reason
        fields = ["name"]
        labels = {"name": "New reason"}

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if twin := Reason.objects.filter(name__iexact=name).first():
            raise forms.ValidationError(f"“{twin}” is a reason already.")
        return name


@admins_only
def reasons(request: Request) -> HttpResponse:
    form = NewReasonForm(posted(request))
    if form.is_valid():
        audit.record(by=request.user, action="reason added", summary=str(form.save()))
        return redirect("workbench:reasons")
    return render(
        request, "workbench/adjusting/reasons.html", {"form": form, "reasons": Reason.objects.all()}
    )


@require_POST
@admins_only
@transaction.atomic
def switch(request: Request, reason_id: int) -> HttpResponse:
    reason = get_object_or_404(Reason, pk=reason_id)
    if "firm" in request.POST:
        reason.is_firm_fact = not reason.is_firm_fact
        reason.save()
        summary = f"{reason} is {'a' if reason.is_firm_fact else 'no longer a'} firm fact"
        audit.record(by=request.user, action="reason changed", summary=summary)
        return redirect("workbench:reasons")
    if (
        not Reason.objects.filter(is_active=True).exclude(pk=reason_id).exists()
        and reason.is_active
    ):
        raise InputError("Every adjustment needs a reason, so one has to stay in use.")
    reason.is_active = not reason.is_active
    reason.save()
    action = "reason restored" if reason.is_active else "reason retired"
    audit.record(by=request.user, action=action, summary=reason.name)
    return redirect("workbench:reasons")
