"""What the system says about a change: facts with their numbers, and suggestions."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from fdss.display.numbers import format_number, format_ratio
from fdss.guidance.change import Change
from fdss.guidance.plan import Plan
from fdss.guidance.promotions import NO_PROMOTIONS, Promotions, advice_on_promotions
from fdss.guidance.track_record import Experience
from fdss.guidance.verdict import too_small
from forecasting.features.features import Features

FAR = 0.5  # A departure of this share of the system forecast surprises by needing no manager.


class Kind(StrEnum):
    INFORMATIVE = "informative"
    SUGGESTIVE = "suggestive"


@dataclass(frozen=True)
class Advice:
    kind: Kind
    text: str


def advise(
    plan: Plan,
    change: Change,
    features: Features,
    experience: Experience,
    *,
    is_firm: bool = False,
    promotions: Promotions = NO_PROMOTIONS,
) -> list[Advice]:
    """All of it. The plan says whether it is given during the task or after.

    A firm fact needs no second thoughts, so it gets no suggestions but those on promotions.
    """
    facts = [Advice(Kind.INFORMATIVE, text) for text in _facts(plan, change)]
    suggestions = () if is_firm else _suggestions(plan, change, features, experience)
    texts = [*advice_on_promotions(change, promotions), *suggestions]
    return facts + [Advice(Kind.SUGGESTIVE, text) for text in texts]


def _facts(plan: Plan, change: Change) -> Iterator[str]:
    level = plan.stance.bounds
    low, high = change.intervals[level]
    if not change.departure.any():
        yield (
            f"For {change.periods[0]} the system expects {format_number(change.system[0])}, and "
            f"{level} times in 100 between {format_number(low[0])} and {format_number(high[0])}."
        )
        if (kept := change.final - change.system).any():
            count = np.count_nonzero(kept)
            yield (
                f"The adjustments in force {'add' if kept.sum() >= 0 else 'take off'} "
                f"{format_number(abs(kept.sum()))} over {count} period{'s' * int(count > 1)}."
            )
        return
    count, net = np.count_nonzero(change.departure), change.departure.sum()
    share = f" ({format_ratio(change.share, 1, signed=True)})" * bool(np.isfinite(change.share))
    is_on_top = bool(change.touched.any() and (np.abs(change.standing - change.system) > 0).any())
    whose = "With the earlier adjustments, your" if is_on_top else "Your"
    yield (
        f"{whose} change {'adds' if net >= 0 else 'takes off'} {format_number(abs(net))}{share} "
        f"over {count} period{'s' * int(count > 1)}."
    )
    if (outside := change.outside(level)).any():
        material = change.for_a_manager(level)
        at = int((material if material.any() else outside).argmax())
        limits = f"limits of {format_number(low[at])} to {format_number(high[at])}"
        if change.is_solo:
            beyond = limits + ", so you will be asked to confirm it" * bool(material.any())
        elif material.any():
            beyond = f"approval {limits}, which takes a manager's approval"
        else:
            beyond = f"approval {limits}, by too little to need a manager"
        yield f"{format_number(change.final[at])} in {change.periods[at]} is outside the {beyond}."
    elif (is_far := np.abs(change.departure) > FAR * np.abs(change.system)).any():
        at = int(np.abs(change.departure * is_far).argmax())
        limits = "limits" if change.is_solo else "approval limits"
        yield (
            f"{format_number(change.final[at])} in {change.periods[at]} is far from the system's "
            f"{format_number(change.system[at])}, but within the {limits}. They are the "
            f"forecast's {level}% interval, which here runs from {format_number(low[at])} to "
            f"{format_number(high[at])}."
        )


def _suggestions(
    plan: Plan, change: Change, features: Features, experience: Experience
) -> Iterator[str]:
    """The research speaks only where the person and the team have no record of their own."""
    net = change.departure.sum()
    if not change.departure.any():
        if np.array_equal(change.final, change.system):
            yield "Accept the forecast unless you know of something that the history does not show."
    elif change.is_smaller_than(plan.stance.small_change):
        yield (
            too_small(plan.stance, change)
            or experience.of_small_changes()
            or (
                "The change is small beside the usual error of "
                f"±{format_number(change.half_width.mean())}. "
                "Small changes tend to make forecasts worse, so consider keeping the system's."
            )
        )
    elif record := experience.of_changes("up" if net > 0 else "down"):
        yield record
    elif net > 0:
        yield (
            "Upward changes are often too hopeful. Check that a specific event accounts for the "
            f"extra {format_number(net)}."
        )
    if features.force_direction and net * features.force_direction.sign < 0:
        yield (
            f"The stated causal forces push this series {features.force_direction}, but your "
            f"change of {format_number(net)} goes the other way. Check which is right."
        )
