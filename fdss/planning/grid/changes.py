"""A typed row as a change: to a series, or to a total. Each is judged by its own plan."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fdss.accounts.models import User
from fdss.display.numbers import format_number, format_ratio
from fdss.errors import InputError
from fdss.guidance.advice import Advice, Kind
from fdss.planning.grid.typed import Outcome, Result, Typed
from fdss.workbench.adjusting.adjustments import store_adjustment
from fdss.workbench.adjusting.proposals import Edit, Proposal
from fdss.workbench.adjusting.states import ConflictError, check_seen
from fdss.workbench.models import Adjustment, Reason, TotalChange
from fdss.workbench.task import Task
from fdss.workbench.totals import changes
from fdss.workbench.totals.group import Group
from fdss.workbench.totals.previews import Preview
from forecasting.arrays import Floats


@dataclass(frozen=True)
class Sending:
    """What all the rows of one save have in common."""

    reason: Reason
    note: str
    by: User
    is_preview: bool


@dataclass(frozen=True)
class SeriesRow:
    task: Task
    typed: Typed

    @property
    def name(self) -> str:
        return self.task.series.key

    @property
    def history_ids(self) -> set[int]:
        return {self.task.history.pk}

    @property
    def needs_steps(self) -> bool:
        return bool(self.task.plan.next_step)

    @property
    def numbers(self) -> Floats:
        made, cycle = self.task.forecast, self.task.cycle
        if made.start != cycle.origin + 1 or len(made.point) != cycle.horizon:
            raise InputError("This series is forecast for other periods: open its own page.")
        return self.typed.over(self.task.draft, np.full(cycle.horizon, np.nan))

    def standing(self) -> tuple[int, Floats]:
        return self.task.state.version, self.task.final

    def check(self, by: User) -> None:
        check_seen(self.task.state, self.typed.seen, by)

    def live_advice(self, by: User, reason: Reason | None) -> list[Advice]:
        is_live = self.task.plan.stance.live_advice
        return self.task.advice_on(self.numbers, by, reason) if is_live else []

    def settle(self, sending: Sending, *, writes: bool) -> Outcome:
        task, proposal = self.task, Proposal(self.numbers, sending.reason, sending.note)
        verdict = Edit(task, proposal).verdict
        if verdict.refusal:
            raise InputError(verdict.refusal)
        advice = self.live_advice(sending.by, sending.reason) if sending.is_preview else []
        if writes:
            made = store_adjustment(task, proposal, by=sending.by)
            if not (sending.is_preview or task.plan.stance.live_advice):
                advice = _debrief(made)
        if verdict.needs_manager:
            goes = "It would wait for" if sending.is_preview else "It has gone to"
            text = f"{goes} a manager, since it is outside this series’ approval limits."
            return Outcome(Result.WAITING, text, advice)
        return Outcome(Result.APPLIED, "Ready to save." if sending.is_preview else "Saved.", advice)


@dataclass(frozen=True)
class TotalRow:
    group: Group  # As it was before this save.
    typed: Typed

    @property
    def name(self) -> str:
        return self.group.name

    @cached_property
    def history_ids(self) -> set[int]:
        return set(self.group.history_ids)

    @property
    def needs_steps(self) -> bool:
        return bool(self.group.plan.next_step)

    def standing(self) -> tuple[int, Floats]:
        return 0, self._afresh().final

    def check(self, by: User) -> None:
        group = self.group
        for offset, cell in self.typed.cells.items():
            if not np.isclose(group.final[offset], cell.was, rtol=1e-9):
                now, was = (
                    format_number(x, group.decimals) for x in (group.final[offset], cell.was)
                )
                raise ConflictError(
                    f"This total has changed since you typed: {group.periods[offset]} was {was} "
                    f"and is now {now}. Nothing of this row is saved. Check it, and send it again."
                )

    def settle(
        self, sending: Sending, held: Collection[int], *, writes: bool, as_job: bool
    ) -> Outcome:
        """`held` are the histories that other rows of this save have set."""
        group = self._afresh()
        none, unseen = np.full_like(group.final, np.nan), 0.5 * 10.0**-group.decimals
        if held and np.nanmax(np.abs(self.typed.over(none, group.system) - group.final)) <= unseen:
            return Outcome(Result.APPLIED, "The rows typed within it add up to this already.")
        if len(held) == len(self.history_ids):
            raise InputError(
                "You typed all of its parts too, and they add up to something else, so no series "
                "is left to take the difference. Discard this row, or change it to their sum."
            )
        members, total = group.members, self._proposal(self.typed.over(none, none), sending)
        resets = [offset for offset, cell in self.typed.cells.items() if cell.value is None]
        kept = members.series_ids[np.isin(members.history_ids, list(held))].tolist()
        changes.check_unoccupied(group)
        preview = Preview.of(group, total, kept, resets)
        is_job = as_job or preview.spread.is_free.sum() > changes.MOST_IN_A_REQUEST
        outcome = _told(group, preview, sending, is_job=bool(is_job), held=len(held))
        is_live = group.plan.stance.live_advice
        if sending.is_preview and is_live:
            outcome.advice = group.advice_on(preview.judged, sending.by, sending.reason)
        if writes and not (sending.is_preview and is_job):
            asked = group.cycle, group.selection, total, kept
            made = changes.change_total(
                *asked, seen=group.version, by=sending.by, as_job=as_job, resets=resets
            )
            outcome.job_url = made.job.get_absolute_url() if made.job else ""
            if not (sending.is_preview or is_live):
                outcome.advice = _debrief(made)
        return outcome

    def _afresh(self) -> Group:
        return Group(self.group.cycle, self.group.selection)

    @staticmethod
    def _proposal(numbers: Floats, sending: Sending) -> Proposal:
        return Proposal(numbers, sending.reason, sending.note, Adjustment.Way.GROUP)


def _told(group: Group, preview: Preview, sending: Sending, *, is_job: bool, held: int) -> Outcome:
    amounts, spread = preview.amounts, preview.spread
    base, net = np.abs(group.final[amounts != 0]).sum(), float(amounts.sum())
    size = "+" * (net > 0) + format_number(net, group.decimals)
    share = format_ratio(net / base if base else None, 1, signed=True)
    is_done = not (sending.is_preview or is_job or preview.why_it_waits)
    text = (
        f"{size} ({share}) {'is' if is_done else 'would be'} spread over {spread.count:,} series."
    )
    if (spread.moved == spread.is_reset).all():
        done = "is set" if spread.count == 1 else "are set"
        goes = done if is_done else "would be set"
        text = f"{spread.count:,} series {goes} back to the system forecast: {size} ({share})."
    if staying := int((~spread.is_free).sum()):
        why = "typed, locked or waiting" if held else "locked or waiting"
        text += f" It leaves out {staying:,} {why}."
    if preview.why_it_waits:
        goes = "would wait for" if sending.is_preview else "has gone to"
        return Outcome(Result.WAITING, f"{text} All of it {goes} a manager. {preview.why_it_waits}")
    if is_job:
        runs = "would run" if sending.is_preview else "runs"
        return Outcome(Result.JOB, f"{text} This {runs} as a job, all or nothing.")
    return Outcome(Result.APPLIED, text)


def _debrief(made: Adjustment | TotalChange) -> list[Advice]:
    return [Advice(Kind(one["kind"]), one["text"]) for one in made.advice]
