"""Everything that a score or a forecast is made from, loaded for many series at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from fdss.complexity.lending import Lenders
from fdss.complexity.models import LentSeason
from fdss.complexity.statements import Stated, knowledge_of, stated_in
from fdss.series.corrections import corrected, corrections_in
from fdss.series.cycles import histories_with
from fdss.series.models import Correction, Cycle, History
from forecasting.arrays import Floats
from forecasting.backtesting import Trial, rolling_origins
from forecasting.borrowing.groups import Group
from forecasting.context import Context, Estimate, Loan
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
    groups: Sequence[Group] = ()  # Those that a total borrows from. A series' are looked up.

    @property
    def context(self) -> Context:
        dataset = self.history.cycle.dataset
        return Context(
            start=self.history.start,
            days_of=dataset.timeline.days if dataset.timeline.dated else None,
            lend=self._lend if dataset.borrows else None,
            is_percentage=bool(dataset.precedent and dataset.precedent.get("percentages")),
            estimate=Estimate(dataset.estimate),
        )

    def _lend(self, length: float, until: int) -> list[Loan]:
        if self.groups:
            return self.lenders.loans_to(self.groups, length)
        return self.lenders.lend(self.history, length, until)

    @cached_property
    def values(self) -> Floats:
        return corrected(self.history, self.corrections)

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


def inputs_for(
    cycle: Cycle, histories: Sequence[History], seasons: Sequence[LentSeason] | None = None
) -> list[Inputs]:
    """`seasons` stand in for the cycle's stored ones."""
    ids = [history.series_id for history in histories]
    corrections, stated = corrections_in(cycle, ids), stated_in(cycle, ids)
    lenders = Lenders(
        cycle, histories, lambda one: corrected(one, corrections[one.series_id]), seasons
    )
    return [
        Inputs(one, corrections[one.series_id], stated[one.series_id], lenders) for one in histories
    ]


def load_inputs(
    cycle: Cycle, history_ids: Sequence[int], seasons: Sequence[LentSeason] | None = None
) -> list[Inputs]:
    return inputs_for(cycle, histories_with(cycle, history_ids), seasons)
