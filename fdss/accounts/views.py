import logging

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, PasswordChangeView
from django.contrib.messages.views import SuccessMessageMixin
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy

from fdss.accounts.access import Request, admins_only
from fdss.accounts.forms import PersonForm, SetupForm
from fdss.accounts.models import AuditEvent, User
from fdss.accounts.services import create_first_admin, save_person, setup_code
from fdss.display.forms import errors_on, posted

logger = logging.getLogger(__name__)


@login_not_required
def sign_in(request: HttpRequest) -> HttpResponseBase:
    if not User.objects.exists():
        return redirect("accounts:setup")
    return LoginView.as_view(template_name="accounts/sign_in.html")(request)


@login_not_required
def setup(request: HttpRequest) -> HttpResponse:
    if User.objects.exists():
        return redirect("home")
    # Behind a team's proxy every visitor looks local, so only the embedded server trusts that.
    at_the_machine = settings.EMBEDDED and request.META["REMOTE_ADDR"] in ("127.0.0.1", "::1")
    if not at_the_machine:
        logger.warning("The set-up code for creating the first admin is %s", setup_code())
    form = SetupForm(posted(request), needs_code=not at_the_machine)
    if form.is_valid():
        with errors_on(form):
            create_first_admin(form.person())
            login(request, form.instance)
            return redirect("home")
    return render(request, "accounts/setup.html", {"form": form})


class ChangePassword(SuccessMessageMixin, PasswordChangeView):  # type: ignore[type-arg]
    template_name = "accounts/password.html"
    success_url = reverse_lazy("home")
    success_message = "Your password is changed."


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
            Q(summary__icontains=words) | Q(action__icontains=words) | Q(by__username=words)
        )
    page = Paginator(events, 100).get_page(request.GET.get("page"))
    return render(request, "accounts/audit.html", {"page": page, "words": words})
