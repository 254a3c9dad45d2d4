"""Rows from what is stored, in the same few queries however large the cycle is."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from django.urls import reverse

from fdss.guidance.versions import policy_of, version_for
from fdss.planning.grid.keys import SERIES, TOTAL
from fdss.planning.grid.rows import Row
from fdss.series.models import Cycle
from fdss.totals.as_series import reviews_in
from fdss.totals.models import Ledger, Sums, Total
from fdss.totals.naming import query_for
from fdss.workbench.models import TaskState
from fdss.workbench.task import Task, tasks_with
from fdss.workbench.totals.changes import waiting_changes
from fdss.workbench.totals.display import last_year_of
from fdss.workbench.totals.group import Group
from forecasting.arrays import Floats, Ints, window
from scoring.label import Label


@dataclass(frozen=True)
class Loader:
    group: Group  # What is selected.
    ledger: Ledger | None

    @property
    def cycle(self) -> Cycle:
        return self.group.cycle

    def series(self, history_ids: Sequence[int]) -> list[Row]:
        return [self._series(task) for task in tasks_with(self.cycle, history_ids)]

    def totals(self, ids: Sequence[int]) -> list[Row]:
        """In their order. A total of one series is that series, under the total's name."""
        totals = Total.objects.defer("history", "own", "bottom_up").in_bulk(ids)
        sums = {one.total_id: one for one in Sums.objects.filter(total__in=ids, in_money=False)}
        lone = {pk: one.history_ids[0] for pk, one in totals.items() if one.size == 1}
        series = {row.key: row for row in self.series(list(lone.values()))} if lone else {}
        return [
            replace(own, name=totals[pk].name)
            if (own := series.get(f"{SERIES}{lone.get(pk)}"))
            else self._total(totals[pk], sums[pk])
            for pk in ids
            if pk in totals  # A run may have replaced them meanwhile.
        ]

    def selected(self) -> Row:
        """The row of sums."""
        group = self.group
        if total := group.stored:
            row = self._total(total, total.sums.get(in_money=False))
            return replace(row, name=group.name, parts_query="")
        ids, members = group.history_ids, group.members
        return Row(
            key=TOTAL + group.query,
            name=group.name,
            url=self._page_of(group.query),
            label="",
            system=group.system,
            final=group.final,
            asked=self._asked(group.query, group.final),
            last_year=last_year_of(group),
            within=[TOTAL],
            size=len(ids),
            locked=int(members.is_locked.sum()),
        )

    def _series(self, task: Task) -> Row:
        made, none = task.forecast, np.full(self.cycle.horizon, np.nan)
        attributes = {one.name: one.value for one in task.series.attributes.all()}
        every = attributes | {name: "" for name in self._columns if name not in attributes}
        is_aligned = made.start == self.cycle.origin + 1 and len(made.point) == len(none)
        asked = np.where(task.requested, made.overlaid(task.draft), np.nan)
        return Row(
            key=f"{SERIES}{made.pk}",
            name=task.series.key,
            url=task.get_absolute_url() + self.group.selection.query,
            label=task.label,
            system=made.point if is_aligned else none,
            final=task.final if is_aligned else none,
            asked=asked if is_aligned else none,
            last_year=self._last_year(task.history.start, task.history.values),
            within=self._within(every),
            locked=int(task.state.is_locked),
            needs_steps=bool(task.plan.next_step),
            state=task.state,
            why_fixed="" if is_aligned else "It is forecast for other periods: open its own page.",
        )

    def _total(self, total: Total, sums: Sums) -> Row:
        assert self.ledger
        key = TOTAL + total.query
        return Row(
            key=key,
            name=total.name,
            url=self._page_of(total.query),
            label=total.label,
            system=sums.system,
            final=sums.final,
            asked=self._asked(total.query, sums.final),
            last_year=self._last_year(self.ledger.first, sums.actuals),
            within=[one for one in self._within(dict(total.attributes)) if one != key],
            size=total.size,
            locked=int(np.isin(total.members.astype(np.int64), self._locked).sum()),
            needs_steps=total.label in self._stepped and total.query not in self._reviewed,
            parts_query=total.query,
        )

    def _within(self, attributes: Mapping[str, str]) -> list[str]:
        if not self.ledger:
            return []
        queries = {
            query_for((name, attributes[name]) for name in level)
            for level in self.ledger.levels
            if set(level) <= set(attributes)
        }
        return [TOTAL + query for query in sorted(queries | {self.group.query})]

    def _page_of(self, query: str) -> str:
        return reverse("workbench:group-total", args=[self.cycle.pk]) + query

    def _last_year(self, start: int, actuals: Floats) -> Floats:
        first = self.cycle.origin + 1 - self.cycle.dataset.timeline.year_back
        return window(start, actuals, first, self.cycle.horizon)

    def _asked(self, query: str, final: Floats) -> Floats:
        amounts = self._waiting.get(query, np.zeros_like(final))
        return np.where(amounts != 0, final + amounts, np.nan)

    @cached_property
    def _columns(self) -> Collection[str]:
        return self.ledger.hierarchy.columns if self.ledger else ()

    @cached_property
    def _waiting(self) -> dict[str, Floats]:
        return dict(waiting_changes(self.cycle).values_list("query", "amounts"))

    @cached_property
    def _locked(self) -> Ints:
        """An index holds these alone, so the series that are not locked cost nothing."""
        states = TaskState.objects.filter(cycle=self.cycle, is_locked=True)
        return np.array(states.values_list("pk", flat=True), dtype=np.int64)

    @cached_property
    def _stepped(self) -> Collection[str]:
        policy = policy_of(version_for(self.cycle))
        return [label for label in Label if policy.stance(label).ordered_steps]

    @cached_property
    def _reviewed(self) -> Collection[str]:
        return reviews_in(self.cycle).keys()
