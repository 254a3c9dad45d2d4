"""The plans that hold for products, and the history that a new one takes from others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fdss.events.models import ProductPlan
from fdss.series.cycles import up_to
from fdss.series.models import Cycle, History
from fdss.tables.reading import SeriesData, quoted, some_of
from forecasting.arrays import Floats, window
from forecasting.lifecycle import Lifecycle

Lent = tuple[History, Floats]  # With its values as they are forecast from.


def plans_in(cycle: Cycle, series_ids: Sequence[int] | None = None) -> dict[int, ProductPlan]:
    """By series. A plan that says nothing takes the one before it back."""
    plans = up_to(cycle, ProductPlan.objects.order_by("pk"))
    latest = {
        one.series_id: one
        for one in (plans if series_ids is None else plans.filter(series__in=series_ids))
    }
    return {pk: one for pk, one in latest.items() if one.likes or one.last_period is not None}


def needed_among(cycle: Cycle, absent: Sequence[SeriesData]) -> list[str]:
    """The keys of those that await their launch, or lend their history to a series that stays."""
    plans, by_key = plans_in(cycle), {one.key: one for one in absent}
    if not (plans and absent):
        return []
    keys = dict(cycle.histories.values_list("series", "series__key"))
    staying = {
        pk
        for pk in plans.keys() & keys.keys()
        if keys[pk] not in by_key or (plans[pk].likes and not by_key[keys[pk]].values.any())
    }
    return [keys[pk] for pk in sorted(with_lenders(staying, plans)) if keys.get(pk) in by_key]


def with_lenders(series_ids: set[int], plans: Mapping[int, ProductPlan]) -> set[int]:
    """With those whose history they take, also through others."""
    found = set(series_ids)
    while more := {one for pk in found & plans.keys() for one in plans[pk].likes} - found:
        found |= more
    return found


@dataclass(frozen=True)
class Product:
    plan: ProductPlan
    lifecycle: Lifecycle  # With the launch as it really went.
    like_keys: list[str]
    others: Floats | None  # The scaled mean of those series, from the start of its history.

    def values(self, start: int, own: Floats) -> Floats:
        return own if self.others is None else self.lifecycle.inherited(start, own, self.others)

    def in_words(self, cycle: Cycle) -> str:
        plan, launch, name = self.plan, self.lifecycle.launch, cycle.dataset.timeline.name
        said = []
        if self.others is not None and launch is not None:
            others = some_of(list(map(quoted, self.like_keys)))
            if plan.succeeds:
                since = name(max(launch, self.lifecycle.handover or launch))
                said.append(f"It replaces {others} from {since}, and inherits that history.")
            elif launch > cycle.origin:
                said.append(f"It is to sell from {name(launch)} at {plan.scale:.0%} of {others}.")
            else:
                said.append(
                    f"Before {name(launch)} it has the history of {others}, scaled to its sales."
                )
            if plan.launch is not None and plan.launch <= cycle.origin < launch:
                said.append(
                    f"Its launch in {name(plan.launch)} sold nothing, so it is taken to be late."
                )
        if plan.last_period is not None:
            said.append(f"Its sales end with {name(plan.last_period)}.")
        return " ".join(said)


def product_of(history: History, plan: ProductPlan, lent: Mapping[int, Lent]) -> Product:
    """Widens `history`, in memory alone, to the periods that the others' history covers.

    So a position means the same in its own values and in those that it is forecast from.
    """
    likes, origin = [lent[one] for one in plan.likes if one in lent], history.cycle.origin
    if not likes:
        return Product(plan, Lifecycle(last=plan.last_period), [], None)
    lifecycle = plan.lifecycle.as_it_went(history.start, history.values, origin)
    start = min(history.start, *(one.start for one, _ in likes))
    has_sold = bool(np.nan_to_num(history.values).any())
    count = (history.end if has_sold else origin) + 1 - start
    history.start, history.values = start, history.over(start, count)
    if not has_sold:
        history.values[-1] = 0
    rows = np.array([window(one.start, values, start, count) for one, values in likes])
    others = plan.scale * _mean(rows)
    if plan.launch is not None:
        lifecycle = lifecycle.sharing(plan.launch, history.values, others)
    return Product(plan, lifecycle, [one.series.key for one, _ in likes], others)


def _mean(rows: Floats) -> Floats:
    """Where some are missing, the rest stand in for them at their usual proportion."""
    known = np.isfinite(rows)
    levels = np.nansum(np.abs(rows), axis=1) / np.maximum(known.sum(axis=1), 1)
    present = levels @ known
    weights = np.divide(levels.mean(), present, out=np.zeros_like(present), where=present > 0)
    return np.where(known.any(axis=0), np.nansum(rows, axis=0) * weights, np.nan)
