"""A line in the log for each request, and a limit on its size."""

import logging
import time

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from fdss.display.middleware import View
from fdss.tables.limits import MAX_FILE_BYTES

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


def size_limit(get_response: View) -> View:
    """Django would otherwise write an upload of any size to disk, even before sign-in."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or "0"
        if length.isdecimal() and int(length) > MAX_FILE_BYTES + 10**6:
            reason = f"This file is larger than {MAX_FILE_BYTES // 10**6} MB. Split it into parts."
            return render(request, "refused.html", {"reason": reason}, status=413)
        return get_response(request)

    return middleware
