"""While one product replaces another, sales that go to either are no surprise."""

import numpy as np

from fdss.events.products import plans_in
from fdss.series.models import Cycle, History


class Changeovers:
    """Those of a cycle that are due by its first forecast period."""

    def __init__(self, cycle: Cycle) -> None:
        self._plans = {
            pk: (plan.likes[0], plan.launch)
            for pk, plan in plans_in(cycle).items()
            if plan.succeeds and plan.launch is not None and plan.launch <= cycle.origin + 1
        }
        replaced = cycle.histories.filter(series__in=[old for old, _ in self._plans.values()])
        self._replaced = {history.series_id: history for history in replaced}

    def is_replaced(self, history: History) -> bool:
        return history.series_id in self._replaced

    def sales_of(self, history: History) -> History:
        """A successor's, from its launch on, include what the old product still sold."""
        old, launch = self._plans.get(history.series_id, (None, 0))
        if old not in self._replaced:
            return history
        start = min(history.start, launch)
        count = history.cycle.origin + 1 - start
        own, theirs = history.over(start, count), self._replaced[old].over(start, count)
        counts = (start + np.arange(count) >= launch) & np.isfinite(theirs)
        return History(start=start, values=np.where(counts, np.nan_to_num(own) + theirs, own))
