"""A line in the log for each request, and a limit on its size."""

import logging
import time

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

from fdss.database.silence import serves_pages
from fdss.display.middleware import View
from fdss.operations import bodies

logger = logging.getLogger("fdss.request")


def request_log(get_response: View) -> View:
    """The route rather than the address, which can hold a reset link or what was searched for."""

    def middleware(request: HttpRequest) -> HttpResponse:
        began, response = time.monotonic(), get_response(request)
        match = request.resolver_match
        if logger.isEnabledFor(logging.INFO) and not (match and match.app_name == "operations"):
            event = {"method": request.method, "route": match and match.route}
            took = round(time.monotonic() - began, 3)
            logger.info("Request", extra=event | {"status": response.status_code, "seconds": took})
        return response

    return middleware


class Refused(HttpResponse):
    """A page that keeps its reason, so that the API can give it in its own shape."""

    def __init__(self, refusal: bodies.Refusal) -> None:
        page = render_to_string("refused.html", {"reason": refusal.reason})
        super().__init__(page, status=refusal.status)
        self.reason = refusal.reason
        if refusal is bodies.NOT_SIGNED_IN:
            self.headers["WWW-Authenticate"] = "Bearer"


def no_waiting_for_a_silent_database(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        serves_pages.set(True)
        return get_response(request)

    return middleware


def size_limit(get_response: View) -> View:
    """Django would otherwise write an upload of any size to disk, even before sign-in."""

    def middleware(request: HttpRequest) -> HttpResponse:
        refusal = _refusal_of(request)
        return Refused(refusal) if refusal else get_response(request)

    return middleware


def _refusal_of(request: HttpRequest) -> bodies.Refusal | None:
    length, headers = request.META.get("CONTENT_LENGTH") or "", request.headers
    if length.isdecimal():
        cookie, authorization = headers.get("Cookie", ""), headers.get("Authorization", "")
        return bodies.refusal_of(int(length), cookie=cookie, authorization=authorization)
    # Gunicorn passes chunks on without a length, and Django would take that for an empty body.
    if "Transfer-Encoding" in headers and request.META["wsgi.input"].read(1):
        return bodies.UNKNOWN_LENGTH
    return None
