"""Every failure under the API's address has one shape, even one that never reached an operation."""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, JsonResponse

from fdss.display.middleware import View
from fdss.operations.middleware import Refused

PREFIX = "/api/"
CODES = {
    400: "refused",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    411: "length_required",
    413: "too_large",
    422: "invalid",
    503: "unavailable",
}
MESSAGES = {503: "The database is not answering. Try again in a minute."}


def error(status: int, message: str) -> JsonResponse:
    body = {"code": CODES.get(status, "server_error"), "message": message}
    return JsonResponse({"error": body}, status=status)


def one_error_shape(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        is_shapeless = response.status_code >= 400 and not isinstance(response, JsonResponse)
        if not (is_shapeless and request.path.startswith(PREFIX)):
            return response
        phrase = MESSAGES.get(response.status_code, f"{HTTPStatus(response.status_code).phrase}.")
        message = response.reason if isinstance(response, Refused) else phrase
        shaped = error(response.status_code, message)
        for name in ("Allow", "Retry-After", "WWW-Authenticate"):
            if name in response.headers:
                shaped.headers[name] = response.headers[name]
        return shaped

    return middleware
