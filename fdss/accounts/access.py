"""Which role a view needs. Signing in is required everywhere, by the middleware."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django_htmx.middleware import HtmxDetails

from fdss.accounts.models import User

View = Callable[..., HttpResponseBase]


class Request(HttpRequest):
    """A request from someone who is signed in."""

    user: User
    htmx: HtmxDetails


def _only(allowed: Callable[[User], bool], refusal: str) -> Callable[[View], View]:
    def decorator(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if not allowed(request.user):
                raise PermissionDenied(refusal)
            return view(request, *args, **kwargs)

        return guarded

    return decorator


admins_only = _only(lambda user: user.is_admin, "Only an admin can do this.")
managers_only = _only(lambda user: user.can_manage, "Only a manager or an admin can do this.")
