"""A stated size becomes adjustments, by the same ways in and under the same plan as any other."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np
from django.db import transaction
from django.urls import reverse

from fdss.accounts.models import User
from fdss.display.numbers import format_ratio
from fdss.errors import InputError
from fdss.jobs.services import batches
from fdss.planning.events.drafts import Why
from fdss.planning.events.standing import Standing
from fdss.tables.reading import quoted, some_of
from fdss.workbench.adjusting.adjustments import store_adjustment
from fdss.workbench.adjusting.proposals import Proposal, verdict_on
from fdss.workbench.adjusting.sizings import sizings_in
from fdss.workbench.models import Adjustment, Sizing, TotalChange
from fdss.workbench.task import Task, tasks_with
from fdss.workbench.totals.changes import change_total
from fdss.workbench.totals.group import Group
from fdss.workbench.totals.previews import Preview
from fdss.workbench.worklist.selection import Selection

MOST_SINGLY, MOST_TOLD = 2_000, 5


@dataclass
class Sized:
    said: list[str] = field(default_factory=list)
    refused: list[tuple[str, str]] = field(default_factory=list)  # With the address that helps.


def apply_size(standing: Standing, why: Why, *, by: User) -> Sized:
    """With the cycle locked. A series whose system forecast holds the event is left as it is."""
    event, cycle = standing.event, standing.cycle
    if not event.stated or sizings_in(cycle).filter(events=event).exists():
        return Sized()
    subject = f"{quoted(event.name)} at {format_ratio(event.stated, signed=True)}"
    held = standing.held_in(standing.history_ids)
    if standing.learned or (held and len(held) == standing.count):
        return Sized([f"{subject} is not applied: it has precedents, which are used instead."])
    last = cycle.origin + 1 + int(np.flatnonzero(standing.shares)[-1])
    sizing = Sizing(cycle=cycle, last_period=last, note=f"{subject}, {standing.days}. {why.note}")
    sizing.note, address = sizing.note.strip(), standing.get_absolute_url()
    try:
        if why.reason is None:
            raise InputError("It needs a reason.")
        asked = _Asked(standing, sizing, Proposal(np.empty(0), why.reason, why.note), by)
        if standing.is_a_total:
            address = standing.total_address
            with transaction.atomic():
                return Sized([f"{subject} {asked.of_the_total(set(held))}"])
        return asked.of_each(subject, [one for one in standing.history_ids if one not in held])
    except InputError as error:
        return Sized(refused=[(f"{subject} is not applied. {error}", address)])


@dataclass(frozen=True)
class _Asked:
    """It is judged with the person's own note, and stored with one that names the event."""

    standing: Standing
    sizing: Sizing
    proposal: Proposal
    by: User

    def of_the_total(self, held: set[int]) -> str:
        cycle, selection = self.standing.cycle, Selection(attributes=self.standing.scope.attributes)
        group = Group(cycle, selection)
        members = group.members
        is_held = np.isin(members.history_ids, list(held))
        stays = members.is_locked | members.is_waiting
        amounts = np.abs(members.final[~(is_held | stays)]).sum(axis=0) * self.standing.lifts
        numbers = np.where(amounts != 0, group.final + amounts, np.nan)
        if not amounts.any():
            raise InputError("Its series are locked, wait for a manager or have no demand then.")
        total = replace(self.proposal, numbers=numbers, way=Adjustment.Way.GROUP)
        kept = members.series_ids[is_held].tolist()
        if not total.note.strip():
            Preview.of(group, total, kept)
        total = replace(total, note=self.sizing.note)
        change = change_total(cycle, selection, total, kept, seen=group.version, by=self.by)
        self.sizing.change, self.sizing.left_out = change, int((stays & ~is_held).sum())
        self._keep()
        left = f" {self.sizing.left_out:,} that are locked or wait for a manager are left out."
        if change.state == TotalChange.State.WAITING:
            return f"has gone to a manager. {change.why_it_waits}"
        return f"is spread over {change.series_count:,} series.{left * bool(self.sizing.left_out)}"

    def of_each(self, subject: str, ids: list[int]) -> Sized:
        if len(ids) > MOST_SINGLY:
            raise InputError(f"A size can be stated for a total, or for {MOST_SINGLY:,} series.")
        made, refused = [], defaultdict(list)
        for batch in batches(ids, 500):
            for task in tasks_with(self.standing.cycle, batch):
                try:
                    made.append(self._adjust(task))
                except InputError as error:
                    refused[str(error)].append(task)
        sized = Sized(refused=self._told(subject, refused))
        if made:
            self.sizing.left_out = sum(map(len, refused.values()))
            self._keep()
            self.sizing.adjustments.set(made)
        waiting = sum(one.state == Adjustment.State.WAITING for one in made)
        if len(made) > waiting:
            sized.said.append(f"{subject} is applied to {len(made) - waiting:,} series.")
        if waiting:
            sized.said.append(f"{subject} has gone to a manager for {waiting:,} series.")
        return sized

    def _adjust(self, task: Task) -> Adjustment:
        if task.forecast.start != task.cycle.origin + 1:
            raise InputError("Its forecast is for other periods.")
        now = task.forecast.overlaid(task.draft)
        amounts = np.abs(now) * self.standing.lifts
        if not amounts.any():
            raise InputError("Its forecast is zero then, so a percentage adds nothing.")
        own = replace(self.proposal, numbers=np.where(amounts != 0, now + amounts, task.draft))
        if refusal := verdict_on(task, own).refusal:
            raise InputError(refusal)
        return store_adjustment(task, replace(own, note=self.sizing.note), by=self.by)

    def _keep(self) -> None:
        self.sizing.save()
        self.sizing.events.add(self.standing.event)

    def _told(self, subject: str, refused: dict[str, list[Task]]) -> list[tuple[str, str]]:
        groups = sorted(refused.items(), key=lambda pair: -len(pair[1]))
        told = [
            (
                f"{subject} is not applied to {some_of([one.series for one in tasks])}. {why}",
                tasks[0].get_absolute_url(),
            )
            for why, tasks in groups[:MOST_TOLD]
        ]
        if others := [one.series for _, tasks in groups[MOST_TOLD:] for one in tasks]:
            worklist = reverse("workbench:worklist", args=[self.standing.cycle.pk])
            told.append((f"{subject} is also refused for {some_of(others)}.", worklist))
        return told
