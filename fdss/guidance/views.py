from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fdss.accounts.access import Request, admins_only
from fdss.display.forms import posted
from fdss.display.numbers import whole_number
from fdss.forecasts.models import SystemForecast
from fdss.guidance.forms import NoteForm, StanceForm
from fdss.guidance.models import PolicyVersion
from fdss.guidance.policy import Policy
from fdss.guidance.versions import policy_of, save_policy
from scoring.label import Label


@admins_only
def policy(request: Request) -> HttpResponse:
    """`?from=N` starts from an earlier version, and `?from=0` from the default."""
    versions = PolicyVersion.objects.select_related("by")
    asked = whole_number(request.GET.get("from", ""))
    base = policy_of((versions if asked is None else versions.filter(pk=asked)).first())
    simple, hard = (
        StanceForm(posted(request), prefix=one, current=base.stance(one)) for one in Label
    )
    note = NoteForm(posted(request))
    if all(form.is_valid() for form in (simple, hard, note)):
        changed = Policy(simple.stance(), hard.stance())
        version = save_policy(changed, note=note.cleaned_data["why"], by=request.user)
        messages.success(request, f"{version} is in force for every open cycle.")
        return redirect("guidance:policy")
    context = {
        "rows": list(zip(simple, hard, strict=True)),
        "note": note,
        "versions": versions,
        "example": SystemForecast.objects.filter(cycle__published_at=None).last(),
    }
    return render(request, "guidance/policy.html", context)
