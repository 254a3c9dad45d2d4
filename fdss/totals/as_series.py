"""A total as one series, which is scored and forecast like any other."""

from collections.abc import Iterable, Sequence

import numpy as np

from fdss.complexity.inputs import Inputs
from fdss.complexity.lending import Lenders
from fdss.jobs.storable import is_too_large
from fdss.series.cycles import up_to
from fdss.series.models import Cycle, History
from fdss.totals.models import Review
from forecasting.arrays import Floats
from forecasting.borrowing.groups import groups_of
from forecasting.hierarchy.sums import summand, total_history, turnover


def summands(many: Sequence[Inputs], first: int, origin: int) -> Floats:
    """For each, net of known effects, three rows that add up to what `total_history` takes.

    One that a person has just ended is left out, or the rest would be pulled to make up for it.
    So is one that is too large to be forecast.
    """
    rows = np.zeros((len(many), 3, origin + 1 - first))
    for own, one in zip(rows, many, strict=True):
        is_on_sale = one.stated.get("ended") != "true" or one.is_long_absent
        if is_on_sale and not is_too_large(one.values):
            span = one.net_values, one.history.start, first, origin
            own[0] = summand(*span, has_ended=one.has_ended)
            own[1:] = turnover(*span, has_ended=one.has_ended)
    return rows


def like_for_like(summed: Floats) -> Floats:
    """From the sum of `summands`, the history that a total is forecast from."""
    values = total_history(summed[0], summed[1:])
    return values[int(np.argmax(np.nan_to_num(values) != 0)) :]


def total_inputs(
    lenders: Lenders, attributes: Iterable[tuple[str, str]], values: Floats, forces: str = ""
) -> Inputs:
    """`values` end at the origin."""
    cycle, stated = lenders.cycle, {"causal_forces": forces} if forces else {}
    history = History(cycle=cycle, start=cycle.origin + 1 - len(values), values=values)
    groups = groups_of("", dict(attributes))
    return Inputs(history, (), stated, lenders, groups=groups)


def reviews_in(cycle: Cycle) -> dict[str, Review]:
    """Those that hold, by the query of their total."""
    return {one.query: one for one in up_to(cycle, Review.objects.order_by("pk"))}
