from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from fdss.accounts.access import Request, admins_only
from fdss.accounts.forms import PersonForm
from fdss.accounts.models import AuditEvent, User
from fdss.accounts.services import save_person
from fdss.display.forms import errors_on, posted


@admins_only
def people(request: Request) -> HttpResponse:
    return render(request, "accounts/people.html", {"people": User.objects.all()})


@admins_only
def person(request: Request, user_id: int | None = None) -> HttpResponse:
    existing = get_object_or_404(User, pk=user_id) if user_id else None
    form = PersonForm(posted(request), instance=existing)
    if form.is_valid():
        with errors_on(form):
            save_person(form.person(), by=request.user)
            if form.instance == request.user:
                update_session_auth_hash(request, form.instance)
            messages.success(request, f"{form.instance} is saved.")
            return redirect("accounts:people")
    return render(request, "accounts/person.html", {"form": form, "section": "accounts:people"})


@admins_only
def audit_trail(request: Request) -> HttpResponse:
    events = AuditEvent.objects.select_related("by")
    if words := request.GET.get("q", "").replace("\0", ""):
        events = events.filter(
            Q(summary__icontains=words) | Q(action__icontains=words) | Q(by__username__iexact=words)
        )
    page = Paginator(events, 100).get_page(request.GET.get("page"))
    return render(request, "accounts/audit.html", {"page": page, "words": words})
