"""What a viewer may ask for, on a page or through the API. A new route lets them only read."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from fdss.accounts.models import User

READING = ("GET", "HEAD", "OPTIONS")

# These change nothing but the viewer's own account.
MAY_POST = {
    "accounts:sign-out",
    "accounts:password",
    "accounts:link",
    "accounts:tokens",
    "accounts:revoke-token",
    "workbench:export",
    "api:preview_total_change",
}
# These pages are only a form, which a viewer would fill in for nothing.
NOTHING_TO_READ = {
    "planning:add-event",
    "planning:change-event",
    "planning:events-file",
    "planning:events-upload",
    "planning:grid-steps",
    "workbench:decompose",
    "workbench:group-knowledge",
    "workbench:group-steps",
    "workbench:import",
    "workbench:import-adjustments",
    "workbench:import-knowledge",
    "workbench:practice",
    "workbench:product",
    "workbench:two-stage",
}


def hold_to_reading(request: HttpRequest, user: User) -> None:
    route = request.resolver_match.view_name if request.resolver_match else ""
    is_harmless = route not in NOTHING_TO_READ if request.method in READING else route in MAY_POST
    if not (user.can_edit or is_harmless):
        raise PermissionDenied("A viewer can read, but cannot change anything.")
