from typing import Any

from django import forms
from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from fdss.accounts.access import Request
from fdss.accounts.models import Token, User
from fdss.accounts.tokens import issue_token, revoke_token
from fdss.display.forms import posted


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, label="What will use it?")


@never_cache
def tokens(request: Request) -> HttpResponse:
    """The secret is in this one response: a redirect would leave it in the stored session."""
    form, secret = TokenForm(posted(request)), ""
    if form.is_valid():
        form, secret = TokenForm(), issue_token(request.user, form.cleaned_data["name"])
    context: dict[str, Any] = {
        "form": form,
        "secret": secret,
        "tokens": _revocable_by(request.user),
    }
    if settings.SSO and request.user.uses_sso and request.user.vouched_at:
        context["works_until"] = request.user.vouched_at + settings.SSO.token_age
    return render(request, "accounts/tokens.html", context)


@require_POST
def revoke(request: Request, token_id: int) -> HttpResponse:
    revoke_token(get_object_or_404(_revocable_by(request.user), pk=token_id), by=request.user)
    return redirect("accounts:tokens")


def _revocable_by(user: User) -> QuerySet[Token]:
    live = Token.objects.filter(revoked_at=None).select_related("user")
    return live if user.is_admin else live.filter(user=user)
