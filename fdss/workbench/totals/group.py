"""Any selection of series as one total, with a label and a plan of its own."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from django.db import transaction
from django.db.models import QuerySet, Sum

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.complexity.inputs import Inputs, load_inputs
from fdss.complexity.labelling import scorer_for
from fdss.complexity.lending import Lenders
from fdss.complexity.models import Score
from fdss.display.numbers import decimals_for
from fdss.forecasts.models import SystemForecast
from fdss.forecasts.results import forecast_in_cycle
from fdss.guidance.advice import Advice, advise
from fdss.guidance.change import Change
from fdss.guidance.plan import Facts, Plan, Step, plan_for
from fdss.guidance.track_record import Experience
from fdss.guidance.versions import policy_of, version_for
from fdss.jobs.services import batches
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle
from fdss.totals.as_series import like_for_like, reviews_in, summands, total_inputs
from fdss.totals.models import Ledger, Review, Total
from fdss.totals.naming import query_for
from fdss.workbench.adjusting.promotions import promotions_of_total
from fdss.workbench.models import Reason
from fdss.workbench.surroundings import Surroundings
from fdss.workbench.totals.members import Members
from fdss.workbench.worklist.selection import DEFAULT_SORT, Selection
from forecasting.arrays import Floats
from forecasting.hierarchy.reconciliation import pulled
from forecasting.knowledge import CausalForces
from forecasting.result import Forecast
from scoring.label import Label


@dataclass(frozen=True)
class Group:
    """One of the cycle's stored totals is read from there. Any other is added up when asked for."""

    cycle: Cycle
    selection: Selection

    @cached_property
    def query(self) -> str:
        """The same for the same series, however they were sorted."""
        if self.selection.is_by_attributes:
            return query_for(self.selection.attributes)
        return replace(self.selection, sort=DEFAULT_SORT).query

    @cached_property
    def stored(self) -> Total | None:
        is_summed = Ledger.objects.filter(cycle=self.cycle).exists()
        return self.cycle.totals.filter(query=self.query).first() if is_summed else None

    @property
    def name(self) -> str:
        """A bare number, such as a store's, says nothing without its attribute.

        A bare label would read as the total's own, which may be the other one.
        """
        if self.selection.words == self.selection.label:
            return f"{self.selection.label} series"
        own = self.stored.name if self.stored and self.stored.level else ""
        return own if own and not own.isdigit() else self.selection.words

    @property
    def rows(self) -> QuerySet[SystemForecast]:
        """Without any that are forecast for other periods."""
        return self.selection.of(self.cycle).filter(start=self.cycle.origin + 1)

    @cached_property
    def history_ids(self) -> list[int]:
        """The largest first."""
        if self.stored:
            return self.stored.history_ids
        return list(self.rows.order_by("-total", "pk").values_list("pk", flat=True))

    @cached_property
    def members(self) -> Members:
        return Members.of(self.cycle, self.history_ids)

    @cached_property
    def version(self) -> int:
        """Grows with any change to any of its series."""
        sums = self.rows.aggregate(Sum("history__state__version"), Sum("history__revision"))
        return sum(filter(None, sums.values()))

    @cached_property
    def _sums(self) -> tuple[Floats, Floats]:
        if self.stored:
            return self.stored.sums.values_list("system", "final").get(in_money=False)
        return self.members.system.sum(axis=0), self.members.final.sum(axis=0)

    @property
    def system(self) -> Floats:
        return self._sums[0]

    @property
    def final(self) -> Floats:
        return self._sums[1]

    @property
    def is_adjusted(self) -> bool:
        return not np.allclose(self.final, self.system, rtol=1e-9)

    @property
    def decimals(self) -> int:
        return decimals_for(self.final) if (self.final.round(9) % 1).any() else 0

    @property
    def periods(self) -> list[str]:
        name, origin = self.cycle.dataset.timeline.name, self.cycle.origin
        return [name(origin + 1 + offset) for offset in range(self.cycle.horizon)]

    @cached_property
    def inputs(self) -> Inputs:
        history = self.stored.history if self.stored else self._histories[1]
        return total_inputs(Lenders(self.cycle), self.selection.attributes, history)

    @cached_property
    def actuals(self) -> Floats:
        """As they were uploaded, up to the origin."""
        if self.stored:
            return self.stored.sums.values_list("actuals", flat=True).get(in_money=False)
        return self._histories[0]

    @cached_property
    def _histories(self) -> tuple[Floats, Floats]:
        origin, first = self.cycle.origin, min(self.rows.values_list("history__start", flat=True))
        count = origin + 1 - first
        actuals, summed = np.zeros(count), np.zeros((3, count))
        for ids in batches(self.history_ids, 500):
            many = load_inputs(self.cycle, ids)
            actuals += np.nansum([one.history.over(first, count) for one in many], axis=0)
            summed += summands(many, first, origin).sum(axis=0)
        return actuals, like_for_like(summed)

    @cached_property
    def score(self) -> Score:
        return scorer_for(self.cycle, []).score(self.inputs)

    @property
    def label(self) -> Label:
        return Label((self.stored or self.score).label)

    @property
    def reason(self) -> str:
        return (self.stored or self.score).reason

    @cached_property
    def own(self) -> Forecast:
        """From the total's history alone."""
        if self.stored and len(self.stored.own):
            return replace(Forecast.of(self.stored.own), explanation=self.stored.explanation)
        return forecast_in_cycle(self.inputs)

    @cached_property
    def forecast(self) -> Forecast:
        """The sum of the series' system forecasts, with the total's own intervals around it."""
        return pulled(self.own, self.system)

    @cached_property
    def review(self) -> Review | None:
        return reviews_in(self.cycle).get(self.query)

    @cached_property
    def plan(self) -> Plan:
        review, facts = self.review, Facts(self.label)
        if review and (
            review.cycle_id == self.cycle.pk
            or self.score.features.signs_of_trouble <= set(review.signs_seen)
        ):
            facts = Facts(self.label, CausalForces(review.forces), frozenset(Step))
        return plan_for(facts, policy_of(version_for(self.cycle)))

    @cached_property
    def around(self) -> Surroundings:
        return Surroundings(self.cycle)

    @property
    def limits(self) -> list[tuple[float, float]]:
        """For each period, the range beyond which a change waits for a manager."""
        intervals = self.change_by(np.zeros(self.cycle.horizon)).intervals
        return list(zip(*intervals[self.plan.stance.bounds], strict=True))

    def change_by(self, amounts: Floats) -> Change:
        made = self.forecast
        intervals = {80: (made.lo_80, made.hi_80), 95: (made.lo_95, made.hi_95)}
        final, immaterial = self.final, self.around.immaterial
        return Change(self.periods, self.system, intervals, final, final + amounts, immaterial)

    def advice_on(self, amounts: Floats, by: User, reason: Reason) -> list[Advice]:
        experience = Experience(self.around.record, by.pk, (reason.pk, reason.name))
        features, change = self.score.features, self.change_by(amounts)
        if self.review:
            stated = {"causal_forces": self.review.forces}
            features = replace(self.inputs, stated=stated).features(
                self.score.version.rule_set.thresholds
            )
        known = promotions_of_total(
            self.cycle,
            self.around.learned,
            change,
            reason,
            self.history_ids,
            self.selection.attributes,
        )
        is_firm = reason.is_firm_fact
        return advise(self.plan, change, features, experience, is_firm=is_firm, promotions=known)


@transaction.atomic
def take_steps_for_total(group: Group, forces: CausalForces, *, by: User) -> None:
    """The forces enter the total's own forecast in the next run."""
    lock_open_cycle(group.cycle)
    signs = sorted(group.score.features.signs_of_trouble)
    Review.objects.create(
        cycle=group.cycle, query=group.query, forces=forces, signs_seen=signs, by=by
    )
    audit.record(
        by=by, action="steps taken", summary=f"The total of {group.name} in {group.cycle}: {forces}"
    )
