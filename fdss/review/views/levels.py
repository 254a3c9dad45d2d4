"""What the pages that can be seen at a level have in common."""

from typing import Any

from fdss.accounts.access import Request
from fdss.errors import InputError
from fdss.forecasts.runs import ledger_of
from fdss.review.levels import Level, chosen_among, levels_in, levels_of
from fdss.series.models import Cycle

STILL_ADDING = "The totals are still being added up. Try again once that has ended."


def level_choice(request: Request, cycle: Cycle) -> dict[str, Any]:
    """A cycle that lacks its totals gets them only when a level is asked for."""
    is_asked = cycle.dataset.adds_up and bool(request.GET.get("level"))
    levels = levels_of(ledger_of(cycle, by=request.user)) if is_asked else levels_in(cycle)
    return {
        "levels": levels,
        "level": chosen_among(levels, request.GET),
        "is_being_added_up": is_asked and not levels,
    }


def level_to_export(request: Request, cycle: Cycle) -> Level | None:
    choice = level_choice(request, cycle)
    if choice["is_being_added_up"]:
        raise InputError(STILL_ADDING)
    level: Level | None = choice["level"]
    return level
