"""Whose a request is, and who can decide on it."""

from collections.abc import Mapping

import numpy as np

from fdss.accounts.models import User
from fdss.series.access import editors_of, managers_of
from fdss.tables.reading import some_of
from fdss.workbench.adjusting.attributions import by_period
from fdss.workbench.models import Adjustment


def askers_of(request: Adjustment) -> dict[int, int]:
    """By period, who asked for it. A series has one request, which takes in the one before."""
    start, count = request.start, len(request.numbers)
    before = request.replaces.over(start, count) if request.replaces else np.full(count, np.nan)
    differs = (request.numbers != before) & ~(np.isnan(request.numbers) & np.isnan(before))
    given = by_period(request.attributions)
    # What was taken up from an earlier cycle keeps its author, but someone else may have asked.
    number = request.history.cycle.number
    askers = {at: one.by if one.cycle == number else request.by_id for at, one in given.items()}
    return {
        period: askers[period] if period in askers else _who_emptied(request, period)
        for period in (start + np.flatnonzero(differs)).tolist()
    }


def _who_emptied(request: Adjustment, period: int) -> int:
    """A period that goes back to the system has no attribution, so earlier requests tell."""
    waited = request.history.adjustments.filter(state=Adjustment.State.WAITING, pk__lt=request.pk)
    for earlier in waited:
        was_taken_in = earlier.undone_at and earlier.undone_at >= request.at
        if not was_taken_in or np.isfinite(earlier.over(period, 1)[0]):
            break
        request = earlier
    return request.by_id


def authors_of(request: Adjustment) -> list[int]:
    """In the order of their periods."""
    return list(dict.fromkeys([*askers_of(request).values(), request.by_id]))


def authors_in_words(request: Adjustment, people: Mapping[int, User]) -> str:
    return some_of([people[one] for one in authors_of(request)])


def why_not_decide(request: Adjustment, user: User) -> str:
    """Empty if this person may decide on the request."""
    if not user.can_manage:
        return "Only a manager or an admin can decide."
    if user.pk in (authors := authors_of(request)):
        others = editors_of(request.history.cycle.dataset).exclude(pk=user.pk)
        if others.exists():
            whose = "partly your own" if len(authors) > 1 else "your own"
            return f"This request is {whose}, so another manager or admin has to decide."
    return ""


def why_nobody_decides(request: Adjustment) -> str:
    """Empty if a member of the dataset can. Any admin could, but would not know of it."""
    managers = managers_of(request.history.cycle.dataset)
    if any(not why_not_decide(request, one) for one in managers):
        return ""
    lacking = "other manager" if managers else "manager"
    return f"Nobody can decide on it yet: this dataset has no {lacking} among its members."
