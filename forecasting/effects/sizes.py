"""The sizes of one series' effects: its own evidence, leaning on what its dataset learned."""

import numpy as np

from forecasting.arrays import Bools, Floats
from forecasting.context import Context
from forecasting.effects.choice import Choice, choose
from forecasting.effects.columns import Column, Spans, spans_of
from forecasting.effects.events import SMALLEST_FACTOR, column_of, shares_of
from forecasting.effects.evidence import Evidence, Study, is_countable
from forecasting.effects.known import Event
from forecasting.effects.learning import Learned, scales_of
from forecasting.frequency import Frequency

WORTH_A_LOOK = 9.0  # The squared z of an effect that the dataset leaves out.
LARGEST_EVENT = 10.0  # In logs.


class Sizes:
    """`effects` holds those in use, in logs."""

    def __init__(
        self, values: Floats, frequency: Frequency, season_length: int, context: Context
    ) -> None:
        self.seen, self.frequency, self.context = len(values), frequency, context
        learns = context.learned if context.known.of_series is None else None
        learned = learns(context.start + len(values) - 1) if learns else None
        self.learned, self.is_countable = learned or Learned(), is_countable(values)
        self.scales = self.learned.scales
        if not context.known.drivers.keys() <= self.scales.keys():
            self.scales = {**scales_of([(values, context)], frequency), **self.scales}
        self.study = Study(values, frequency, season_length, context, self.scales, self._priors)
        evidence = self.study.evidence
        self.choice = self._choose(evidence)
        at_used = np.flatnonzero(self.choice.used)
        every = np.zeros(len(evidence.columns))
        every[at_used], self.covariance = evidence.posterior(
            at_used, self.study.means, self.choice.spreads
        )
        self.effects = {evidence.columns[at]: float(every[at]) for at in at_used.tolist()}
        self._own = self.study.own_effects(every)

    def holiday(self, column: Column) -> float:
        """A day that the series has not yet seen is as in the dataset."""
        if column in self.effects:
            return self.effects[column]
        prior = self.learned.prior(column, self.context.known.groups)
        return prior.mean if prior else 0.0

    def size(self, event: Event) -> float:
        if (kind := self.effects.get(column_of(event))) is not None:
            return min(kind + self._own.get(event, 0.0), LARGEST_EVENT)
        return float(np.log(max(1 + (event.stated or 0.0), SMALLEST_FACTOR)))

    def past_size(self, event: Event) -> float:
        """What the history shows of an event holds for it, even if that is no precedent."""
        if column_of(event) in self.effects or not self._has_shown(column_of(event)):
            return self.size(event)
        return min(self._own.get(event, 0.0), LARGEST_EVENT)

    def _has_shown(self, kind: Column) -> bool:
        evidence = self.study.evidence
        return bool(evidence.cases[evidence.columns.index(kind)])

    def spans(self, start: int, count: int) -> Spans:
        return spans_of(self.context, self.frequency, start, count)

    def shares(self, spans: Spans) -> tuple[Floats, Floats]:
        return shares_of(self.context.known.events, spans, is_dated=bool(self.context.days_of))

    def _priors(self, columns: list[Column], weak: Floats) -> tuple[Floats, Floats]:
        means, spreads = np.zeros(len(weak)), weak.copy()
        self._given: Bools = np.zeros(len(weak), np.bool_)
        for at, column in enumerate(columns):
            if prior := self.learned.prior(column, self.context.known.groups):
                means[at], spreads[at] = prior.mean, (prior.doubt**2 + prior.spread**2) ** 0.5
                self._given[at] = True
        return means, spreads

    def _choose(self, evidence: Evidence) -> Choice:
        if not self.learned.findings:
            return choose(evidence, self.scales)
        given, spreads = self._given, self.study.spreads
        choice = Choice(given, spreads)
        if not given.all() and (
            self.study.events or _worth_a_look(evidence, self.study.means, spreads, given)
        ):
            choice = choose(evidence, self.scales, given)
            choice.spreads[given] = spreads[given]
        return choice


def _worth_a_look(evidence: Evidence, means: Floats, spreads: Floats, given: Bools) -> bool:
    priors, whole = spreads**-2.0, evidence.whole
    covariance = np.linalg.inv(whole[:-1, :-1] + np.diag(priors))
    effects = covariance @ (whole[-1, :-1] + priors * means)
    return bool((effects**2 > WORTH_A_LOOK * covariance.diagonal())[~given].any())
