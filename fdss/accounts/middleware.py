from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponseBase
from django_htmx.http import HttpResponseClientRefresh

from fdss.accounts.models import User
from fdss.accounts.viewers import hold_to_reading


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    """Every page needs someone signed in, and every change someone who is more than a viewer."""

    def process_view(
        self,
        request: HttpRequest,
        view_func: Callable[..., HttpResponseBase],
        view_args: tuple[Any, ...],
        view_kwargs: dict[str, Any],
    ) -> HttpResponseBase | None:
        if getattr(view_func, "login_required", True) and isinstance(request.user, User):
            hold_to_reading(request, request.user)
        return super().process_view(request, view_func, view_args, view_kwargs)

    def handle_no_permission(  # type: ignore[override]
        self, request: HttpRequest, view_func: Callable[..., HttpResponseBase]
    ) -> HttpResponseBase:
        if "HX-Request" in request.headers:
            # A redirect would put the sign-in page inside the part being updated.
            return HttpResponseClientRefresh()
        return super().handle_no_permission(request, view_func)
