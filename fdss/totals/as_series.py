"""A total as one series, which is scored and forecast like any other."""

from collections.abc import Sequence

import numpy as np

from fdss.complexity.inputs import Inputs
from fdss.series.cycles import up_to
from fdss.series.models import Cycle, History, Series
from fdss.totals.models import Review
from forecasting.arrays import Floats
from forecasting.hierarchy.sums import summand


def summands(many: Sequence[Inputs], first: int, origin: int) -> Floats:
    """A row for each. One that someone has just ended is left out, or the rest would inherit it."""
    rows = np.zeros((len(many), origin + 1 - first))
    for row, one in zip(rows, many, strict=True):
        if one.stated.get("ended") != "true" or one.is_long_absent:
            row += summand(one.values, one.history.start, first, origin, has_ended=one.has_ended)
    return rows


def total_inputs(cycle: Cycle, name: str, summed: Floats, forces: str = "") -> Inputs:
    """`summed` ends at the origin. Its history starts when its first series does."""
    values = summed[int(np.argmax(summed != 0)) :]
    start = cycle.origin + 1 - len(values)
    history = History(cycle=cycle, series=Series(key=name), start=start, values=values)
    return Inputs(history, (), {"causal_forces": forces} if forces else {})


def reviews_in(cycle: Cycle) -> dict[str, Review]:
    """Those that hold, by the query of their total."""
    return {one.query: one for one in up_to(cycle, Review.objects.order_by("pk"))}
