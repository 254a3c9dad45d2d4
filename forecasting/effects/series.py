"""One series' effects: its own evidence, leaning on what its dataset has learned."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from forecasting.arrays import Bools, Floats, window
from forecasting.context import Context
from forecasting.effects.calming import UNEVEN, calmed
from forecasting.effects.choice import UNCLEAR, Choice, choose
from forecasting.effects.columns import AFTER, DRIVER, EVENT, HOLIDAY, Column, Spans, spans_of
from forecasting.effects.events import SMALLEST_FACTOR, column_of, partly, shares_of
from forecasting.effects.evidence import Evidence, Study, is_countable
from forecasting.effects.findings import NEVER_MOVED, Finding, dip_name, findings_of
from forecasting.effects.holidays import holiday_block
from forecasting.effects.known import Event
from forecasting.effects.learning import NO_DATES, Learned, scales_of
from forecasting.frequency import Frequency
from forecasting.patterns.pattern import CLOSED

HOLIDAYS = "Holidays"
OF_SERIES, SERIES = "Its series' effects", "series"  # The name and the kind of a total's row.
LARGEST = 5.0  # In logs, for a driver or the holidays.
WORTH_A_LOOK = 9.0  # The squared z of an effect that the dataset leaves out.
STATED_DOUBT = 0.5  # Of a stated effect, in logs.
CROSSES_ZERO = "Known effects are percentages, and are left out because it often goes below zero."


class EffectRow(NamedTuple):
    name: str
    kind: str  # "driver", "holiday" or "event".
    factors: Floats


class Effects:
    """Positions count from the first of the given values, and run on into the future."""

    def __init__(
        self, values: Floats, frequency: Frequency, season_length: int, context: Context
    ) -> None:
        self._values, self._frequency, self._context = values, frequency, context
        self._season_length = season_length
        learns = context.learned if context.known.of_series is None else None
        learned = learns(context.start + len(values) - 1) if learns else None
        self._learned, self._is_countable = learned or Learned(), is_countable(values)
        self._scales = self._learned.scales
        if not context.known.drivers.keys() <= self._scales.keys():
            self._scales = {**scales_of([(values, context)], frequency), **self._scales}
        self._study = Study(values, frequency, season_length, context, self._scales, self._priors)
        evidence = self._study.evidence
        self._choice = self._choose(evidence)
        self._at = np.flatnonzero(self._choice.used)
        self._all = np.zeros(len(evidence.columns))
        self._all[self._at], self._covariance = evidence.posterior(
            self._at, self._study.means, self._choice.spreads
        )
        self._effects = {evidence.columns[at]: float(self._all[at]) for at in self._at.tolist()}
        self._own = self._study.own_effects(self._all)
        self._rows: dict[tuple[int, int], list[EffectRow]] = {}
        self.past = self.factors(0, len(values))
        # The history without its effects, and the share of its noise that is left in that.
        self.net, self.noise_left = self._net()

    def rows(self, start: int, count: int) -> list[EffectRow]:
        """Each effect that touches these periods. Together they multiply the baseline."""
        if (start, count) not in self._rows:
            logs = self._logs(start, count) if count > 0 and self._is_countable else ()
            rows = [EffectRow(name, kind, np.exp(one)) for name, kind, one in logs if one.any()]
            self._rows[start, count] = rows
        return self._rows[start, count]

    def factors(self, start: int, count: int) -> Floats:
        product = np.ones(count)
        for row in self.rows(start, count):
            product *= row.factors
        return product

    def ahead(self, horizon: int) -> Floats:
        return self.factors(len(self._values), horizon)

    def rows_ahead(self, horizon: int) -> list[EffectRow]:
        return self.rows(len(self._values), horizon)

    def assumed(self, horizon: int) -> dict[str, Floats]:
        """For each driver in use, what stands in for a planned value that is missing."""
        used = (one for one in self._study.drivers if one.columns[0] in self._effects)
        return {one.name: one.assumed(horizon) for one in used}

    def doubt(self, horizon: int) -> Floats:
        """How far the holidays and events ahead may lie from their expected size, in logs."""
        events, variance = self._context.known.events, np.zeros(horizon)
        for row in self.rows_ahead(horizon):
            if row.kind == HOLIDAY:
                variance += (UNEVEN / 2 * np.log(row.factors)) ** 2
        if events and self._is_countable:
            shares = self._shares(self._spans(len(self._values), horizon))[0]
            doubts = dict(zip(self._effects, np.diag(self._covariance), strict=True))
            for at in np.flatnonzero(shares.any(axis=1)):
                stated = (STATED_DOUBT * self._size(events[at])) ** 2
                kind = doubts.get(column_of(events[at]), min(stated, 1.0))
                variance += shares[at] ** 2 * (kind + self._study.case_spread**2)
        return np.sqrt(variance)

    @cached_property
    def findings(self) -> list[Finding]:
        scales = {name: self._scales[name] for name in self._context.known.drivers}
        found = findings_of(
            self._study.evidence, self._choice, self._study.means, scales, self._frequency
        )
        absent = scales.keys() - {one.name for one in found if one.kind == DRIVER}
        found += [Finding.unknown(name, DRIVER, "It has no values.") for name in sorted(absent)]
        if self._study.has_holidays:  # One that it has not seen is as in the dataset.
            ahead = self._spans(len(self._values), self._frequency.year)
            coming = holiday_block(self._context.known.holidays, self._frequency, ahead).columns
            unseen = {column.name for column in coming} - {one.name for one in found}
            shared = (one for one in self._learned.findings if one.kind == HOLIDAY)
            found += [replace(one, cases=0) for one in shared if one.name in unseen]
        elif self._context.known.holidays:
            found.append(Finding.unknown(HOLIDAYS, HOLIDAY, NO_DATES))
        if not self._is_countable:
            return [Finding.unknown(one.name, one.kind, CROSSES_ZERO) for one in found]
        return found

    def remarks(self, horizon: int) -> list[str]:
        """What is in the forecast, and then the `caveats`."""
        rows = self.rows_ahead(horizon)
        names = [f"“{name}”" if kind in (DRIVER, EVENT) else name.lower() for name, kind, _ in rows]
        if len(names) > 5:
            names[4:] = [f"{len(names) - 4} other effects"]
        listed = " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
        return [f"It allows for {listed}."] * bool(names)

    def caveats(self, horizon: int) -> Iterator[str]:
        """What was assumed, and what was left out."""
        if not self._is_countable:
            yield CROSSES_ZERO
            return
        known, drivers = self._context.known, {one.name: one for one in self._study.drivers}
        for name in known.drivers:
            if (column := Column(DRIVER, name)) in self._effects:
                yield from drivers[name].assumptions(horizon)
            else:
                yield f"“{name}” is left out: {_clause(self._why_not(column, name in drivers))}"
        if known.holidays and not self._study.has_holidays:
            yield NO_DATES
        elif known.holidays and not any(
            column.kind == HOLIDAY for column in (*self._effects, *self._learned.shared)
        ):
            whys = (why for one, why in self._choice.reasons.items() if one.kind == HOLIDAY)
            yield f"Holidays are left out: {_clause(next(whys, UNCLEAR))}"
        if known.events:
            shares = self._shares(self._spans(len(self._values), horizon))[0]
            for event in (known.events[at] for at in np.flatnonzero(shares.any(axis=1))):
                yield from self._caveat_on(event)

    def _caveat_on(self, event: Event) -> Iterator[str]:
        if column_of(event) in self._effects:
            if event.stated is not None:
                yield f"“{event.name}” has precedents, which are used instead of its stated size."
        elif event.stated is None:
            yield f"“{event.name}” is left out: it has no precedent, and no size is stated."
        else:
            yield f"“{event.name}” has no precedent, so its stated {event.stated:+.0%} is used."

    def _why_not(self, column: Column, is_given: bool) -> str:
        if not is_given:
            return "It has no values." if self._scales[column.name].unit else NEVER_MOVED
        evidence = self._study.evidence
        if not evidence.cases[evidence.columns.index(column)]:
            return NEVER_MOVED
        shared = (one.why for one in self._learned.findings if (one.kind, one.name) == column[:2])
        return self._choice.reasons.get(column) or next(shared, "") or UNCLEAR

    def _net(self) -> tuple[Floats, float]:
        """A period that the effects all but closed is missing."""
        net, noise_left = np.where(self.past < CLOSED, np.nan, self._values / self.past), 1.0
        for row in self.rows(0, len(net)) if self._frequency is Frequency.DAILY else ():
            if row.kind == HOLIDAY:
                net, noise_left = calmed(net, np.log(row.factors), self._season_length)
        return net if np.isfinite(net).any() else self._values, noise_left

    def _priors(self, columns: list[Column], weak: Floats) -> tuple[Floats, Floats]:
        means, spreads = np.zeros(len(weak)), weak.copy()
        self._given: Bools = np.zeros(len(weak), np.bool_)
        for at, column in enumerate(columns):
            if prior := self._learned.prior(column, self._context.known.groups):
                means[at], spreads[at] = prior.mean, (prior.doubt**2 + prior.spread**2) ** 0.5
                self._given[at] = True
        return means, spreads

    def _choose(self, evidence: Evidence) -> Choice:
        if not self._learned.findings:
            return choose(evidence, self._scales)
        given, spreads = self._given, self._study.spreads
        choice = Choice(given, spreads)
        if not given.all() and (
            self._study.events or _worth_a_look(evidence, self._study.means, spreads, given)
        ):
            choice = choose(evidence, self._scales, given)
            choice.spreads[given] = spreads[given]
        return choice

    def _logs(self, start: int, count: int) -> Iterator[tuple[str, str, Floats]]:
        for driver in self._study.drivers:
            if driver.columns[0] in self._effects:
                effects = np.array([self._effects.get(one, 0.0) for one in driver.columns])
                yield driver.name, DRIVER, _bounded(effects @ driver.over(start, count))
        known = self._context.known
        if known.of_series is not None:
            factors = np.nan_to_num(window(0, known.of_series, start, count), nan=1.0)
            yield OF_SERIES, SERIES, np.log(factors)
        if self._study.has_holidays:
            block = holiday_block(known.holidays, self._frequency, self._spans(start, count))
            effects = np.array([self._holiday(column) for column in block.columns])
            yield HOLIDAYS, HOLIDAY, _bounded(effects @ block.values)
        if known.events:
            during, after = self._shares(self._spans(start, count))
            dips = [self._effects.get(column_of(one, AFTER), 0.0) for one in known.events]
            during = partly(during, np.array([self._size(one) for one in known.events]))
            after = partly(after, np.minimum(dips, 0))
            for at in np.flatnonzero(during.any(axis=1) | after.any(axis=1)):
                yield known.events[at].name, EVENT, during[at]
                yield dip_name(known.events[at].name), EVENT, after[at]

    def _holiday(self, column: Column) -> float:
        """A day that the series has not yet seen is as in the dataset."""
        if column in self._effects:
            return self._effects[column]
        prior = self._learned.prior(column, self._context.known.groups)
        return prior.mean if prior else 0.0

    def _size(self, event: Event) -> float:
        if (kind := self._effects.get(column_of(event))) is not None:
            return min(kind + self._own.get(event, 0.0), 2 * LARGEST)
        return float(np.log(max(1 + (event.stated or 0.0), SMALLEST_FACTOR)))

    def _spans(self, start: int, count: int) -> Spans:
        return spans_of(self._context, self._frequency, start, count)

    def _shares(self, spans: Spans) -> tuple[Floats, Floats]:
        return shares_of(self._context.known.events, spans, is_dated=bool(self._context.days_of))


def net_of_effects(
    values: Floats, frequency: Frequency, season_length: int | None, context: Context
) -> Floats:
    """What a series lends a season from, so that a borrower does not get a holiday twice."""
    if not context.known or not np.isfinite(values).any():
        return values
    return Effects(values, frequency, season_length or frequency.season_length, context).net


def _worth_a_look(evidence: Evidence, means: Floats, spreads: Floats, given: Bools) -> bool:
    priors, whole = spreads**-2.0, evidence.whole
    covariance = np.linalg.inv(whole[:-1, :-1] + np.diag(priors))
    effects = covariance @ (whole[-1, :-1] + priors * means)
    return bool((effects**2 > WORTH_A_LOOK * covariance.diagonal())[~given].any())


def _bounded(logs: Floats) -> Floats:
    return np.minimum(np.maximum(logs, -LARGEST), LARGEST)


def _clause(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
