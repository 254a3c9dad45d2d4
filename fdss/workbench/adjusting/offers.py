"""Earlier cycles' adjustments that were not carried. They are offered until their period passes."""

from dataclasses import replace

import numpy as np

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.workbench.adjusting.attributions import by_period
from fdss.workbench.adjusting.proposals import Proposal
from fdss.workbench.adjusting.states import locked
from fdss.workbench.models import Adjustment, Offer
from fdss.workbench.task import Task
from forecasting.arrays import Floats, overlaid, window


def offered_numbers(task: Task) -> Floats:
    """NaN in a period with nothing on offer, or that someone has adjusted in this cycle."""
    offer, made = getattr(task.history, "offer", None), task.forecast
    numbers = offer.numbers if offer else np.empty(0)
    ahead = window(task.cycle.origin + 1, numbers, made.start, len(made.point))
    return np.where(np.isnan(task.draft), ahead, np.nan)


def offer_for(task: Task) -> Proposal | None:
    """Each period keeps its reason and author, but any approval is asked for again."""
    offered = offered_numbers(task)
    if not (task.cycle.is_open and np.isfinite(offered).any()):
        return None
    stored = by_period(task.history.offer.attributions)
    periods = (task.forecast.start + np.flatnonzero(np.isfinite(offered))).tolist()
    first = stored[periods[0]]
    return Proposal(
        overlaid(task.draft, offered),
        task.around.reasons[first.reason],
        first.note,
        Adjustment.Way.CARRIED,
        attributions={period: replace(stored[period], approved_by=None) for period in periods},
    )


def refresh_offer(task: Task) -> None:
    if hasattr(task.history, "offer"):
        is_pending = bool(np.isfinite(offered_numbers(task)).any())
        Offer.objects.filter(pk=task.history.pk).update(is_pending=is_pending)


def decline_offer(task: Task, *, by: User) -> None:
    """The adjustments themselves stay on record in the cycles that they were made in."""
    with locked(task):
        if Offer.objects.filter(pk=task.history.pk).delete()[0]:
            audit.record(by=by, action="offer declined", summary=str(task.history))
