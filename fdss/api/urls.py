"""The API put together: who may call it, and how refusals come back."""

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path
from ninja import NinjaAPI, Swagger
from ninja.errors import AuthenticationError, ValidationError
from ninja.security import HttpBearer

from fdss.accounts.models import User
from fdss.accounts.tokens import holder_of
from fdss.accounts.viewers import hold_to_reading
from fdss.api import adjustments, datasets, drivers, events, results, totals
from fdss.api.middleware import error
from fdss.errors import InputError
from fdss.workbench.adjusting.states import ConflictError


class TokenAuth(HttpBearer):
    """Tokens only. A browser's session is not accepted, so there is nothing for a site to forge."""

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if user := holder_of(token):
            hold_to_reading(request, user)
            request.user = user
        return user


api = NinjaAPI(
    title="FDSS",
    version="1",
    description="Make a token on the API page of FDSS, and give it under Authorize.",
    auth=TokenAuth(),
    docs=Swagger({"validatorUrl": None, "deepLinking": False, "defaultModelsExpandDepth": -1}),
    urls_namespace="api",
)
for module in (datasets, results, adjustments, totals, events, drivers):
    api.add_router("", module.router)


@api.exception_handler(InputError)
def refused(request: HttpRequest, problem: InputError) -> HttpResponse:
    return error(409 if isinstance(problem, ConflictError) else 400, str(problem))


@api.exception_handler(PermissionDenied)
def forbidden(request: HttpRequest, problem: PermissionDenied) -> HttpResponse:
    return error(403, str(problem))


@api.exception_handler(AuthenticationError)
def unauthenticated(request: HttpRequest, problem: AuthenticationError) -> HttpResponse:
    response = error(401, "Send a valid token as “Authorization: Bearer …”.")
    response.headers["WWW-Authenticate"] = "Bearer"
    return response


@api.exception_handler(ValidationError)
def invalid(request: HttpRequest, problem: ValidationError) -> HttpResponse:
    return error(422, " ".join(f"{one['loc'][-1]}: {one['msg']}." for one in problem.errors))


_routes, _app, _namespace = api.urls
for route in _routes:
    if isinstance(route, URLPattern) and route.name not in ("openapi-view", "api-root"):
        login_not_required(route.callback)  # An operation checks the token itself.

urlpatterns = [path("", (_routes, _app, _namespace))]
