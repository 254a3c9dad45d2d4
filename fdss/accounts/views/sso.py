"""Authlib is imported only once someone signs in this way, so that other starts stay quick."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from fdss.accounts.access import Request
from fdss.accounts.models import User
from fdss.accounts.sso.people import admit
from fdss.accounts.sso.settings import SingleSignOn
from fdss.display.forms import posted
from fdss.errors import InputError

NEXT, LINKING_UNTIL = "sso_next", "sso_linking_until"
LINKING_SECONDS = 600


class LinkForm(forms.Form):
    password = forms.CharField(
        label="Your FDSS password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, data: Any, *, user: User) -> None:
        super().__init__(data)
        self.user = user

    def clean_password(self) -> None:
        if not self.user.check_password(self.cleaned_data["password"]):
            raise forms.ValidationError("This is not your password.")


@login_not_required
@never_cache
@require_GET
def start(request: HttpRequest) -> HttpResponse:
    """Reached by a link: the pages' policy lets no form lead to another site."""
    sso = _configured()
    from fdss.accounts.sso.provider import redirect_to_provider

    onward, path = request.GET.get("next", ""), reverse("accounts:sso-return")
    is_ours = url_has_allowed_host_and_scheme(onward, request.get_host(), request.is_secure())
    request.session[NEXT] = onward if is_ours and onward.startswith("/") else reverse("home")
    back = settings.SITE_URL + path if settings.SITE_URL else request.build_absolute_uri(path)
    try:
        return redirect_to_provider(request, sso, back=back)
    except InputError as error:
        return _refused(request, error, status=502)


@login_not_required
@never_cache
@require_GET
def come_back(request: HttpRequest) -> HttpResponse:
    sso = _configured()
    from fdss.accounts.sso.provider import identity_in

    is_linking = request.session.pop(LINKING_UNTIL, 0) > timezone.now().timestamp()
    linking = request.user if is_linking and isinstance(request.user, User) else None
    try:
        person = admit(identity_in(request, sso), sso, linking=linking)
    except InputError as error:
        return _refused(request, error, status=403)
    onward = request.session.pop(NEXT, "home")
    login(request, person, "django.contrib.auth.backends.ModelBackend")
    request.session.set_expiry(
        timezone.now() + sso.session_age
    )  # A moment, so use does not renew it.
    if linking:
        messages.success(request, "Your account is linked. Use single sign-on from now on.")
    return redirect(onward)


def link(request: Request) -> HttpResponse:
    _configured()
    if request.user.uses_sso:
        return redirect("accounts:password")
    form = LinkForm(posted(request), user=request.user)
    if is_proved := form.is_valid():
        request.session[LINKING_UNTIL] = timezone.now().timestamp() + LINKING_SECONDS
    return render(request, "accounts/link.html", {"form": form, "is_proved": is_proved})


def _configured() -> SingleSignOn:
    sso: SingleSignOn | None = settings.SSO
    if not sso:
        raise Http404
    return sso


def _refused(request: HttpRequest, error: InputError, *, status: int) -> HttpResponse:
    return render(request, "accounts/sso_refused.html", {"reason": error}, status=status)
