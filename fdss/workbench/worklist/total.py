"""What the series of a selection come to over the horizon."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from django.db.models import Sum

from fdss.series.models import Cycle
from fdss.totals.models import Ledger, Sums
from fdss.totals.naming import query_for
from fdss.workbench.task import part_of_final
from fdss.workbench.worklist.selection import Selection

ADDED_WITH_THE_PAGE = 1_000  # Series. More are added up in a request of their own.


@dataclass(frozen=True)
class SelectionTotal:
    system: float
    final: float

    @classmethod
    def at_hand(cls, cycle: Cycle, selection: Selection, count: int) -> Self | None:
        """None if the list would have to wait for it."""
        if selection.is_by_attributes and Ledger.objects.filter(cycle=cycle).exists():
            query = query_for(selection.attributes)
            stored = Sums.objects.filter(total__cycle=cycle, total__query=query, in_money=False)
            if sums := stored.values_list("system", "final").first():
                return cls(*(float(one.sum()) for one in sums))
        return cls.added_up(cycle, selection) if count <= ADDED_WITH_THE_PAGE else None

    @classmethod
    def added_up(cls, cycle: Cycle, selection: Selection) -> Self:
        start = cycle.origin + 1
        rows = selection.of(cycle).filter(start=start).order_by()
        system = rows.aggregate(sum=Sum("total"))["sum"] or 0.0
        adjusted = rows.filter(history__state__standing__start=start)
        pairs = adjusted.values_list("history__state__standing__numbers", "point").iterator(2_000)
        return cls(system, system + sum(float(np.nansum(own - point)) for own, point in pairs))

    @property
    def adjustment(self) -> float:
        """Stored sums move by differences, so an undone change can leave rounding behind."""
        amount = self.final - self.system
        return amount if abs(amount) > 1e-9 * abs(self.system) else 0.0

    @property
    def adjustment_share(self) -> float | None:
        return part_of_final(self.adjustment, self.final)
