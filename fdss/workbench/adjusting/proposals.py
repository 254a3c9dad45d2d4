"""A change that someone asks for, and what the plan says of it. Nothing is stored here."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fdss.display.numbers import format_number
from fdss.guidance.verdict import Verdict, judge
from fdss.workbench.adjusting.attributions import Attribution
from fdss.workbench.models import Adjustment, Import, Reason
from fdss.workbench.task import Task
from forecasting.arrays import Bools, Floats
from forecasting.whole_units import rounded_along


@dataclass(frozen=True)
class Proposal:
    numbers: Floats  # One for each period of the forecast; NaN keeps the system's.
    reason: Reason
    note: str = ""
    way: Adjustment.Way = Adjustment.Way.GRID
    methods: tuple[str, ...] = ()
    # By period, where the periods do not all share the reason and the note.
    attributions: Mapping[int, Attribution] = field(default_factory=dict)
    imported: Import | None = None
    # Standing numbers, changed by what has changed the system's. Only the limits apply again.
    follows_the_system: bool = False


@dataclass(frozen=True)
class Edit:
    """A proposal set against its task."""

    task: Task
    proposal: Proposal

    @cached_property
    def periods(self) -> Bools:
        """Those that it changes. Sending a waiting request again gives that a new reason."""
        made, proposal = self.task.forecast, self.proposal
        edited: Bools = made.overlaid(proposal.numbers) != made.overlaid(self.task.draft)
        edited[[period - made.start for period in proposal.attributions]] = True
        return edited if edited.any() else self.task.requested

    @cached_property
    def numbers(self) -> Floats:
        """With a waiting request's, in the periods that it leaves alone."""
        numbers = np.where(self.periods, self.proposal.numbers, self.task.draft)
        if self.task.cycle.dataset.whole_units:
            given = self.periods & np.isfinite(numbers)
            numbers[given] = rounded_along(numbers[given])
        return numbers

    @property
    def own_numbers(self) -> Floats:
        """Without them."""
        return np.where(self.periods, self.numbers, self.task.numbers)

    @cached_property
    def leaves_the_request(self) -> bool:
        """A change to other periods neither withdraws a waiting request nor waits with it."""
        is_apart = bool(self.task.state.waiting) and not (self.periods & self.task.requested).any()
        return is_apart and not self._needs_manager(self.own_numbers)

    @cached_property
    def verdict(self) -> Verdict:
        task, proposal = self.task, self.proposal
        if proposal.numbers.shape != task.draft.shape or np.isinf(proposal.numbers).any():
            return Verdict(f"An adjustment takes {len(task.draft)} finite or empty numbers.")
        if not proposal.reason.is_active:
            return Verdict(f"The reason “{proposal.reason}” is no longer in use. Choose another.")
        if not self.periods.any():
            return Verdict("Nothing has changed: these are the final forecast's numbers already.")
        if proposal.follows_the_system:
            return Verdict("", not self.leaves_the_request and self._needs_manager(self.numbers))
        refusal = (
            self._why_not_negative()
            or judge(
                task.plan,
                task.change_to(self.own_numbers),
                notes=[self._note(offset) for offset in range(len(task.draft))],
                methods=proposal.methods,
                # A two-stage estimate is small by design.
                any_size=proposal.way == Adjustment.Way.TWO_STAGE or self._is_firm(),
            ).refusal
        )
        if refusal or self.leaves_the_request:
            return Verdict(refusal)
        return Verdict(needs_manager=self._needs_manager(self.numbers))

    def _is_firm(self) -> bool:
        reasons = [
            self.task.around.reasons[one.reason] for one in self.proposal.attributions.values()
        ]
        return all(reason.is_firm_fact for reason in reasons or [self.proposal.reason])

    def _note(self, offset: int) -> str:
        return self.proposal.attributions.get(self.task.forecast.start + offset, self.proposal).note

    def _needs_manager(self, numbers: Floats) -> bool:
        change = self.task.change_to(numbers)
        return bool(change.for_a_manager(self.task.plan.stance.bounds).any())

    def _why_not_negative(self) -> str:
        below = self.periods & (self.proposal.numbers < 0)
        if not below.any() or not self.task.inputs.prepared.never_negative:
            return ""
        at, returns = (
            int(below.argmax()),
            " but for returns" * bool((self.task.inputs.values < 0).any()),
        )
        return (
            f"{self.task.forecast.period_names[at]} would be "
            f"{format_number(self.proposal.numbers[at])}, but this series has never been below "
            f"zero{returns}. Type the forecast itself, not the change to it."
        )


def verdict_on(task: Task, proposal: Proposal) -> Verdict:
    return Edit(task, proposal).verdict
