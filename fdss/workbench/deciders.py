"""Who can decide on a request."""

from fdss.accounts.models import User
from fdss.series.access import managers_of
from fdss.workbench.attributions import by_period
from fdss.workbench.models import Adjustment


def authors_of(request: Adjustment) -> set[int]:
    """With those of an earlier request that this one has taken in."""
    before = by_period(request.replaces.attributions if request.replaces else None)
    asked = by_period(request.attributions).items()
    return {request.by_id, *(one.by for period, one in asked if before.get(period) != one)}


def why_not_decide(request: Adjustment, user: User) -> str:
    """Empty if this person may decide on the request."""
    if not user.can_manage:
        return "Only a manager or an admin can decide."
    if user.pk in authors_of(request):
        others = request.history.cycle.dataset.members.filter(is_active=True).exclude(pk=user.pk)
        if others.exists():
            return "This request is your own, so another manager or admin has to decide."
    return ""


def why_nobody_decides(request: Adjustment) -> str:
    """Empty if a member of the dataset can. Any admin could, but would not know of it."""
    managers = managers_of(request.history.cycle.dataset)
    if any(not why_not_decide(request, one) for one in managers):
        return ""
    lacking = "other manager" if managers else "manager"
    return f"Nobody can decide on it yet: this dataset has no {lacking} among its members."
