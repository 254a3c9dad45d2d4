"""What a request gets when it fails for want of the database."""

import sys

from django.db import InterfaceError, OperationalError, connection
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views import defaults


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it handles the exception, be that a view's or a middleware's."""
    is_cut_off = connection.connection is None or getattr(connection.connection, "closed", False)
    if is_cut_off and isinstance(sys.exception(), OperationalError | InterfaceError):
        return HttpResponse(render_to_string("503.html"), status=503, headers={"Retry-After": "30"})
    return defaults.server_error(request)
