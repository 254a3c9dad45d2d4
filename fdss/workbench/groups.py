"""Changing the total of a group. The change is spread in proportion, and each plan applies."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from django.db import transaction

from fdss.accounts.models import User
from fdss.display.numbers import decimals_for, format_number
from fdss.errors import InputError
from fdss.guidance.change import Change
from fdss.guidance.verdict import too_small
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle
from fdss.workbench.adjustments import store_adjustment
from fdss.workbench.proposals import Proposal, verdict_on
from fdss.workbench.states import ConflictError
from fdss.workbench.task import Task, tasks_in
from fdss.workbench.worklist import Selection
from forecasting.arrays import Floats
from forecasting.whole_units import rounded_along

MOST_SERIES = 500


@dataclass(frozen=True)
class Share:
    """One series' part in a change to the total."""

    task: Task
    stays_because: str = ""
    proposal: Proposal | None = None
    needs_manager: bool = False

    @property
    def final(self) -> Floats:
        return (
            self.task.forecast.overlaid(self.proposal.numbers) if self.proposal else self.task.final
        )


@dataclass(frozen=True)
class Group:
    tasks: Sequence[Task]

    @property
    def system(self) -> Floats:
        return np.asarray(np.sum([task.forecast.point for task in self.tasks], axis=0))

    @property
    def final(self) -> Floats:
        return np.asarray(np.sum([task.final for task in self.tasks], axis=0))

    @property
    def decimals(self) -> int:
        return decimals_for(self.final) if (self.final % 1).any() else 0

    @property
    def version(self) -> int:
        """Grows with any change to any of its series."""
        return sum(task.state.version + task.history.revision for task in self.tasks)

    def shares(self, locked: Collection[int] = ()) -> list[Share]:
        return [Share(task, _why_it_stays(task, locked)) for task in self.tasks]

    def spread(self, total: Proposal, locked: Collection[int]) -> list[Share]:
        """`total.numbers` are the new totals, and NaN where a period's total stays."""
        shares = self.shares(locked)
        free = [share.task for share in shares if not share.stays_because]
        if not free:
            raise InputError("Every series in this group is locked or not ready to be changed.")
        gap = np.nan_to_num(total.numbers - self.final)
        self._check(free, gap, any_size=total.reason.is_firm_fact)
        sizes = np.array([np.abs(task.final) for task in free])
        moves = sizes * np.divide(gap, sizes.sum(axis=0), out=np.zeros_like(gap), where=gap != 0)
        if free[0].cycle.dataset.whole_units:
            moves = np.apply_along_axis(rounded_along, 0, moves)
        numbers = [_moved(task, own) for task, own in zip(free, moves, strict=True)]
        total = replace(total, is_material=_is_material(free, numbers))
        parts = map(_share, free, (replace(total, numbers=own) for own in numbers))
        return [share if share.stays_because else next(parts) for share in shares]

    def _check(self, free: list[Task], gap: Floats, *, any_size: bool) -> None:
        periods = self.tasks[0].forecast.period_names
        finals = np.array([task.final for task in free])
        if not gap.any():
            raise InputError("Nothing has changed: type a new total for at least one period.")
        for period, change, column in zip(periods, gap, finals.T, strict=True):
            if change and not column.any():
                raise InputError(
                    f"In {period} the free series are all zero, so there is no proportion."
                )
            if column.min() >= 0 and column.sum() + change < 0:
                raise InputError(
                    f"In {period} the total can fall by {format_number(column.sum())} at most: "
                    "the rest belongs to series that stay."
                )
        # The series' errors are taken as independent, so the total's is their root sum of squares.
        reach = np.sqrt(sum(((one.forecast.hi_80 - one.forecast.lo_80) / 2) ** 2 for one in free))
        now = self.final
        whole = Change(periods, now, {80: (now - reach, now + reach)}, now, now + gap)
        for stance in {task.plan.stance for task in free}:
            if not any_size and (refusal := too_small(stance, whole)):
                raise InputError(refusal)


def group_of(cycle: Cycle, selection: Selection) -> Group | None:
    """None if it is empty or too large to change at once. Long-ended series are not in it."""
    rows = selection.of(cycle).filter(start=cycle.origin + 1)
    return Group(tasks_in(cycle, rows)) if 0 < rows.count() <= MOST_SERIES else None


@transaction.atomic
def change_total(
    cycle: Cycle,
    selection: Selection,
    total: Proposal,
    locked: Collection[int],
    *,
    seen: int,
    by: User,
) -> list[Share]:
    """Every series is changed, or none is."""
    lock_open_cycle(cycle)
    group = group_of(cycle, selection)
    if group is None or group.version != seen:
        raise ConflictError("Someone changed a series in this group meanwhile. Check it again.")
    shares = group.spread(total, locked)
    for share in shares:
        if share.proposal:
            store_adjustment(share.task, share.proposal, by=by)
    return shares


def _why_it_stays(task: Task, locked: Collection[int]) -> str:
    if task.plan.next_step:
        return "Its steps are not done"
    if task.state.waiting:
        return "A request is waiting"
    return "Locked" if task.series.pk in locked else ""


def _moved(task: Task, moves: Floats) -> Floats:
    """A series that is taken to zero must not end a rounding error below it."""
    moved = task.final + moves
    moved[np.abs(moved) < 1e-12 * np.abs(task.final)] = 0
    return np.where(moves != 0, moved, task.numbers)


def _is_material(tasks: list[Task], numbers: list[Floats]) -> bool:
    """Parts beyond their limits are added up, or a large change would pass as many small ones."""
    beyond = sum(
        np.abs(change.departure) * change.outside(task.plan.stance.bounds)
        for task, change in zip(tasks, map(Task.change_to, tasks, numbers), strict=True)
    )
    return bool(np.max(beyond) >= tasks[0].around.immaterial)


def _share(task: Task, proposal: Proposal) -> Share:
    if (task.forecast.overlaid(proposal.numbers) == task.final).all():
        return Share(
            task, "Its share rounds to nothing" if task.final.any() else "Its forecast is zero"
        )
    verdict = verdict_on(task, proposal)
    if verdict.refusal:
        raise InputError(f"{task.series}: {verdict.refusal}")
    return Share(task, proposal=proposal, needs_manager=verdict.needs_manager)
