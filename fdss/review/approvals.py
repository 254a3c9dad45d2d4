"""Adjustments beyond the bounds, which wait for a manager."""

from django.db.models import QuerySet

from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.series.models import Cycle
from fdss.workbench.adjustments import settle_request
from fdss.workbench.models import Adjustment
from fdss.workbench.task import task_of


def waiting_in(cycle: Cycle) -> QuerySet[Adjustment]:
    return Adjustment.objects.filter(pk__in=cycle.states.values("waiting")).order_by("pk")


def why_not_decide(request: Adjustment, user: User) -> str:
    """Empty if this person may decide on the request."""
    if not user.can_manage:
        return "Only a manager or an admin can decide."
    if request.by_id == user.pk:
        others = request.history.cycle.dataset.members.filter(is_active=True).exclude(pk=user.pk)
        if others.exists():
            return "This request is your own, so another manager or admin has to decide."
    return ""


def decide(request: Adjustment, *, approve: bool, comment: str, by: User) -> None:
    if refusal := why_not_decide(request, by):
        raise InputError(refusal)
    if not approve and not comment:
        raise InputError("Say why you reject it, so that the forecaster can learn from it.")
    settle_request(task_of(request.history), request, approve=approve, comment=comment, by=by)
