"""What holds for every page."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.cache import patch_vary_headers
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import url_has_allowed_host_and_scheme
from django_htmx.http import HttpResponseClientRefresh

from fdss.errors import InputError

View = Callable[[HttpRequest], HttpResponse]

# No request leaves the machine and no inline script runs. Plotly needs inline styles.
POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def content_security_policy(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def parts_are_not_pages(get_response: View) -> View:
    """Or Back shows the part that htmx last fetched from a page's address, in place of the page."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        patch_vary_headers(response, ["HX-Request"])
        return response

    return middleware


class InputErrorMiddleware(MiddlewareMixin):
    """Shows a service's refusal on the page that the person came from.

    A view with typed input to keep catches the error itself and shows it on the form.
    """

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, InputError):
            return None
        came_from = request.headers.get("Referer", "")
        can_go_back = url_has_allowed_host_and_scheme(came_from, request.get_host())
        if request.method != "POST" or not can_go_back:
            return render(request, "refused.html", {"reason": error}, status=400)
        messages.error(request, str(error))
        if "HX-Request" in request.headers:
            return HttpResponseClientRefresh()
        return redirect(came_from)
