"""Everything that a score or a forecast is made from, loaded for many series at once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fdss.complexity.lending import Lenders
from fdss.complexity.models import LentSeason
from fdss.complexity.statements import Stated, knowledge_of, stated_in
from fdss.events.foresight import Foresight, with_inherited
from fdss.events.models import ProductPlan
from fdss.events.products import Product, plans_in, product_of
from fdss.jobs.services import batches
from fdss.series.corrections import corrected, corrections_in
from fdss.series.cycles import histories_with
from fdss.series.models import Correction, Cycle, History
from forecasting.arrays import Floats
from forecasting.backtesting import Trial, rolling_origins
from forecasting.borrowing.groups import Group
from forecasting.context import Context, Estimate, Loan
from forecasting.effects.known import NOTHING_KNOWN, Known
from forecasting.effects.learning import Learned
from forecasting.effects.series import net_of_effects
from forecasting.endings import has_ended
from forecasting.features.detection import describe
from forecasting.features.features import Features
from forecasting.features.thresholds import Thresholds
from forecasting.preparation.prepared import Prepared, prepare

FEWEST_BEFORE_ORIGIN = 8


@dataclass(frozen=True)
class Inputs:
    history: History
    corrections: Sequence[Correction]
    stated: Stated
    lenders: Lenders
    foresight: Foresight | None = None  # A total has none: its history is net of effects.
    groups: Sequence[Group] = ()  # Those that a total borrows from. A series' are looked up.
    product: Product | None = None
    first_like: "Inputs | None" = None  # Whose drivers and events come with an inherited history.

    @property
    def context(self) -> Context:
        dataset = self.history.cycle.dataset
        return Context(
            start=self.history.start,
            days_of=dataset.timeline.days if dataset.timeline.dated else None,
            lend=self._lend if dataset.borrows else None,
            is_percentage=bool(dataset.precedent and dataset.precedent.get("percentages")),
            estimate=Estimate(dataset.estimate),
            known=self.known,
            learned=partial(self.foresight.learned, self.history) if self.foresight else None,
        )

    @cached_property
    def known(self) -> Known:
        own = self.foresight.known(self.history) if self.foresight else NOTHING_KNOWN
        like, launch = self.first_like, self.product.lifecycle.launch if self.product else None
        if like is None or launch is None or not like.known:
            return own
        history, timeline = self.history, self.history.cycle.dataset.timeline
        until = min(launch, history.end + 1)
        return with_inherited(
            own,
            like.known,
            later=like.history.start - history.start,
            periods=until - history.start,
            launch_day=int(timeline.days(np.array([until]))[0]) if timeline.dated else until,
            succeeds=bool(self.product and self.product.plan.succeeds),
        )

    @cached_property
    def net_values(self) -> Floats:
        """Without what events, holidays and drivers did."""
        if not self.known:
            return self.values
        dataset = self.history.cycle.dataset
        return net_of_effects(self.values, dataset.frequency, dataset.season_length, self.context)

    def _lend(self, length: float, until: int) -> list[Loan]:
        if self.groups:
            return self.lenders.loans_to(self.groups, length)
        return self.lenders.lend(self.history, length, until)

    @cached_property
    def values(self) -> Floats:
        own = corrected(self.history, self.corrections)
        return self.product.values(self.history.start, own) if self.product else own

    @property
    def is_unproven(self) -> bool:
        return bool(self.product and self.product.lifecycle.doubt(self.history.cycle.origin))

    @cached_property
    def prepared(self) -> Prepared:
        dataset = self.history.cycle.dataset
        return prepare(
            self.values,
            dataset.frequency,
            season_length=dataset.season_length,
            knowledge=knowledge_of(self.history, self.stated),
            context=self.context,
        )

    @property
    def silence(self) -> int:
        """The periods since the series' last value, up to the cycle's origin."""
        return self.history.cycle.origin - self.history.end

    @cached_property
    def is_long_absent(self) -> bool:
        return has_ended(self.history.values, self.silence, self.history.cycle.dataset.frequency)

    @property
    def has_ended(self) -> bool:
        return self.is_long_absent and knowledge_of(self.history, self.stated).ended is not False

    def features(self, thresholds: Thresholds) -> Features:
        found = describe(self.prepared, thresholds)
        return replace(found, quiet=True, usual_error=0.0) if self.has_ended else found

    def held_out(self, methods: Sequence[str]) -> Trial | None:
        """The last periods forecast from those before them, unless the history is too short."""
        horizon = min(self.history.cycle.horizon, len(self.values) // 4)
        if len(self.values) - horizon < FEWEST_BEFORE_ORIGIN:
            return None
        return next(self.trials(horizon=horizon, origins=1, methods=methods), None)

    def trials(self, *, horizon: int, origins: int, methods: Sequence[str]) -> Iterator[Trial]:
        """Backtests leave out what people stated: they said it knowing what came next."""
        dataset = self.history.cycle.dataset
        return rolling_origins(
            self.values,
            dataset.frequency,
            horizon=horizon,
            origins=origins,
            methods=methods,
            season_length=dataset.season_length,
            context=self.context,
        )


@dataclass(frozen=True)
class Unsaved:
    """What a run has learned and not yet stored, which stands in for the cycle's own."""

    seasons: Sequence[LentSeason] | None = None
    effects: Learned | None = None


STORED = Unsaved()


def inputs_for(
    cycle: Cycle, histories: Sequence[History], unsaved: Unsaved = STORED
) -> list[Inputs]:
    ids = [history.series_id for history in histories]
    corrections, stated = corrections_in(cycle, ids), stated_in(cycle, ids)
    lenders = Lenders(
        cycle, histories, lambda one: corrected(one, corrections[one.series_id]), unsaved.seasons
    )
    foresight, plans = Foresight(cycle, histories, unsaved.effects), plans_in(cycle, ids)
    likes, many = _likes(cycle, plans.values()), []
    lent = {pk: (one.history, one.values) for pk, one in likes.items()}
    for pk, history in zip(ids, histories, strict=True):
        inputs = Inputs(history, corrections[pk], stated[pk], lenders, foresight)
        if plan := plans.get(pk):
            first_like = next(filter(None, map(likes.get, plan.likes)), None)
            inputs = replace(inputs, product=product_of(history, plan, lent), first_like=first_like)
        many.append(inputs)
    foresight.cases = lambda: ((one.values, one.context) for one in many)
    return many


def load_inputs(
    cycle: Cycle, history_ids: Sequence[int], unsaved: Unsaved = STORED
) -> list[Inputs]:
    return inputs_for(cycle, histories_with(cycle, history_ids), unsaved)


def _likes(cycle: Cycle, plans: Iterable[ProductPlan]) -> dict[int, Inputs]:
    """By series. They may have taken their own history from yet others."""
    found: dict[int, Inputs] = {}
    for likes in batches(sorted({like for plan in plans for like in plan.likes}), 2_000):
        ids = cycle.histories.filter(series__in=likes).values_list("pk", flat=True)
        found |= {one.history.series_id: one for one in load_inputs(cycle, list(ids))}
    return found
