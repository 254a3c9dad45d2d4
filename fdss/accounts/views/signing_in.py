import logging
from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import (
    LoginView,
    PasswordChangeView,
    PasswordResetConfirmView,
    PasswordResetView,
)
from django.contrib.messages.views import SuccessMessageMixin
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.http.request import split_domain_port
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator

from fdss.accounts.forms import SetupForm, SignInForm
from fdss.accounts.models import User
from fdss.accounts.reset_mail import ResetForm
from fdss.accounts.services import create_first_admin, setup_code
from fdss.display.forms import errors_on, posted

logger = logging.getLogger(__name__)


@login_not_required
def sign_in(request: HttpRequest) -> HttpResponseBase:
    if not User.objects.exists():
        return redirect("accounts:setup")
    context = {"sends_mail": settings.SENDS_MAIL, "has_sso": bool(settings.SSO)}
    view = LoginView.as_view(
        form_class=SignInForm, template_name="accounts/sign_in.html", extra_context=context
    )
    return view(request)


@login_not_required
def setup(request: HttpRequest) -> HttpResponse:
    if User.objects.exists():
        return redirect("home")
    at_the_machine = _is_at_the_machine(request)
    if not at_the_machine:
        logger.warning("The set-up code for creating the first admin is %s", setup_code())
    form = SetupForm(posted(request), needs_code=not at_the_machine)
    if form.is_valid():
        with errors_on(form):
            create_first_admin(form.person())
            login(request, form.instance, "django.contrib.auth.backends.ModelBackend")
            return redirect("home")
    context = {"form": form, "has_admin_groups": settings.SSO and settings.SSO.groups["admin"]}
    return render(request, "accounts/setup.html", context)


def _is_at_the_machine(request: HttpRequest) -> bool:
    """Behind a proxy every visitor looks local, so that is trusted only with no sign of one."""
    host, _ = split_domain_port(request.get_host())
    is_shared = not settings.EMBEDDED or settings.SITE_URL or host not in settings.LOCAL_HOSTS
    is_relayed = any(name in request.headers for name in ("X-Forwarded-For", "Forwarded", "Via"))
    return not (is_shared or is_relayed) and request.META["REMOTE_ADDR"] in ("127.0.0.1", "::1")


class ChangePassword(SuccessMessageMixin, PasswordChangeView):  # type: ignore[type-arg]
    template_name = "accounts/password.html"
    success_url = reverse_lazy("home")
    success_message = "Your password is changed."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"has_sso": bool(settings.SSO)}


class AskForReset(SuccessMessageMixin, PasswordResetView):  # type: ignore[type-arg]
    """Django sends no link to someone without a usable password, such as by single sign-on."""

    form_class = ResetForm
    template_name = "accounts/reset.html"
    email_template_name = "accounts/reset_mail.txt"
    subject_template_name = "accounts/reset_subject.txt"
    success_url = reverse_lazy("accounts:sign-in")
    success_message = "If an account has that address, a link to set a password is on its way."
    extra_context = {"heading": "Reset your password", "action": "Send me a link"}

    @method_decorator(login_not_required)
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not settings.SENDS_MAIL:
            raise Http404
        self.extra_email_context = {"site_url": settings.SITE_URL}
        return super().dispatch(request, *args, **kwargs)


class Reset(SuccessMessageMixin, PasswordResetConfirmView):  # type: ignore[type-arg]
    template_name = "accounts/reset.html"
    success_url = reverse_lazy("accounts:sign-in")
    success_message = "Your password is changed. Sign in with it."
    extra_context = {"heading": "Choose a new password", "action": "Change password"}
