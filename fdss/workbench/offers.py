"""The last cycle's adjustments to periods still ahead. They are offered, never applied unasked."""

from django.db.models import QuerySet

from fdss.series.models import Cycle, History
from fdss.workbench.adjustments import Proposal
from fdss.workbench.models import Adjustment, TaskState
from fdss.workbench.task import Task
from forecasting.arrays import window


def _still_ahead(cycle: Cycle) -> QuerySet[TaskState]:
    return TaskState.objects.filter(
        cycle__dataset=cycle.dataset_id,
        cycle__number=cycle.number - 1,
        standing__last_period__gt=cycle.origin,
    )


def with_offers(cycle: Cycle) -> QuerySet[History]:
    """Series with an offer, which nobody has adjusted in this cycle."""
    offered = cycle.histories.filter(series__in=_still_ahead(cycle).values("history__series"))
    return offered.exclude(state__version__gt=0)


def offer_for(task: Task) -> Proposal | None:
    if task.state.version or not task.cycle.is_open:
        return None
    state = _still_ahead(task.cycle).filter(history__series=task.series).first()
    if state is None or (old := state.standing) is None:
        return None
    numbers = window(old.start, old.numbers, task.forecast.start, len(task.forecast.point))
    return Proposal(numbers, old.reason, old.note, Adjustment.Way.CARRIED)
