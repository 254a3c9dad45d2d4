"""How far a cycle's review has got, and what waits for a decision."""

from dataclasses import dataclass
from typing import Self

from fdss.review.approvals import waiting_in
from fdss.review.kinds import KINDS, Kind, LargeAdjustment
from fdss.review.report import listed
from fdss.series.models import Cycle
from fdss.workbench.models import TaskState
from fdss.workbench.totals.changes import waiting_changes

# No index finds the large adjustments, so the page links to them without a count.
COUNTED = [kind for kind in KINDS.values() if not isinstance(kind, LargeAdjustment)]
MOST_COUNTED = 999  # Of each kind of exception. Counting on would make a large cycle slow.


@dataclass(frozen=True)
class Standing:
    reviewed: int
    to_review: int
    requests: int
    total_changes: int
    exceptions: list[tuple[Kind, str]]  # The kinds that have open ones, with how many.

    @classmethod
    def of(cls, cycle: Cycle) -> Self:
        done = [status for status in TaskState.Status if status != TaskState.Status.TO_DO]
        reviewed = cycle.states.filter(status__in=done, flag="").count()
        counts = {kind: _count_open(cycle, kind) for kind in COUNTED if cycle.is_open}
        return cls(
            reviewed=reviewed,
            to_review=max(cycle.forecast_count - reviewed, 0),
            requests=waiting_in(cycle).count(),
            total_changes=waiting_changes(cycle).count(),
            exceptions=[
                (kind, f"{MOST_COUNTED}+" if count > MOST_COUNTED else str(count))
                for kind, count in counts.items()
                if count
            ],
        )


def _count_open(cycle: Cycle, kind: Kind) -> int:
    return listed(cycle, kind, "open").order_by()[: MOST_COUNTED + 1].count()
