"""What one series' history says about each column, as a likelihood that can be added to others."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from forecasting.arrays import Floats, Ints
from forecasting.context import Context
from forecasting.effects.columns import AFTER, MAIN, Block, Column, spans_of
from forecasting.effects.drivers import Driver, Scale
from forecasting.effects.events import DIP_SPREAD, KIND_SPREAD, column_of, partly, shares_of
from forecasting.effects.holidays import holiday_block
from forecasting.effects.known import Event
from forecasting.effects.regression import Fitted, regress, solve, without_first
from forecasting.frequency import Frequency, periods_by_frequency
from forecasting.kernels import kernel

FEWEST = 4
MOST_PERIODS = periods_by_frequency(40, 60, 144, 520, 3_700, 18_000)
DAILY_WANDERING = 0.025  # A level that moved faster would swallow effects that last some days.
MOST_RETURNS = 0.1
EARLIER = 0.65  # The share of the history from which an effect must foretell the rest.
SEASON_SPREAD, TREND_SPREAD = 0.3, 1.0
LONGEST_SEASON = 31
CASE_SPREAD = 0.15  # How far one event is at first expected to lie from its kind, in logs.
MOST_CASES = 60  # The latest events have an effect of their own. Earlier ones have their kind's.

Priors = Callable[[list[Column], Floats], tuple[Floats, Floats]]  # To means and spreads.


@dataclass
class Evidence:
    """`earlier` and `whole` are as in `Fitted`."""

    columns: list[Column]
    spreads: Floats
    cases: Ints
    periods: int
    earlier: Floats
    whole: Floats
    series: Ints  # How many have a case of each column.

    def posterior(self, at: Ints, means: Floats, spreads: Floats) -> tuple[Floats, Floats]:
        """The effects of the columns `at` and their covariance, where the others have none."""
        priors = spreads[at] ** -2.0
        covariance = np.asarray(np.linalg.inv(self.whole[at][:, at] + np.diag(priors)), np.float64)
        return covariance @ (self.whole[-1, at] + priors * means[at]), covariance


@kernel
def is_countable(values: Floats) -> bool:
    """Effects are percentages, which a series that crosses zero does not have."""
    returns = sales = 0
    for value in values:
        returns, sales = returns + (value < 0), sales + (value > 0)
    return returns <= MOST_RETURNS * sales


class Study:
    """A series' columns, and their regression."""

    def __init__(
        self,
        values: Floats,
        frequency: Frequency,
        season_length: int,
        context: Context,
        scales: Mapping[str, Scale],
        priors: Priors | None = None,
    ) -> None:
        known, seen = context.known, len(values)
        drivers = (
            Driver(name, known.drivers[name], seen, scale, frequency)
            for name, scale in scales.items()
            if scale.unit and name in known.drivers
        )
        self.drivers = [driver for driver in drivers if driver.is_given]
        self.has_holidays = bool(known.holidays and context.days_of) and frequency.year > 1
        self.is_by_day = frequency in (Frequency.DAILY, Frequency.HOURLY)
        self.events: list[Event] = []  # Those that the history has seen.
        self.occasions: dict[Column, set[tuple[int, int]]] = {}  # Their first and last days.
        self.case_spread = CASE_SPREAD
        drifts = any(driver.scale.drifts for driver in self.drivers)
        self._most = DAILY_WANDERING if frequency is Frequency.DAILY and not drifts else np.inf
        y, first = _usable(np.ascontiguousarray(values, dtype=float), MOST_PERIODS[frequency])
        self.first_period = context.start + first
        blocks = [_from(driver.block(), first) for driver in self.drivers]
        if self.has_holidays or known.events:
            spans = spans_of(context, frequency, first, len(y))
            if self.has_holidays:
                blocks.append(holiday_block(known.holidays, frequency, spans))
            if known.events:
                events = sorted(known.events, key=lambda one: (one.first_day, one.name))
                shares = shares_of(events, spans, is_dated=bool(context.days_of))
                blocks.append(self._event_block(events, *shares, np.isfinite(y)))
        self._cases = min(len(self.events), MOST_CASES)
        self._fit(y, blocks, _background(len(y), season_length, frequency), priors)

    @property
    def surprises(self) -> Floats:
        """From `first_period` on."""
        return self._fitted.surprises

    def own_effects(self, effects: Floats) -> dict[Event, float]:
        """How far each of the latest events lay from its kind, given the columns' effects."""
        if not self._cases:
            return {}
        count, whole = len(self._aside), self._fitted.whole
        rest = whole[-1, :count] - whole[:count, count:-1] @ effects
        own = solve(whole[:count, :count] + np.diag(self._aside**-2.0), rest)
        return dict(zip(self.events[-self._cases :], own[-self._cases :].tolist(), strict=True))

    def _event_block(
        self, events: list[Event], during: Floats, after: Floats, is_seen: Floats
    ) -> Block:
        at = np.flatnonzero(during @ is_seen)
        self.events, self._shares = [events[number] for number in at], during[at]
        kinds = sorted({column_of(event) for event in events})
        self._of_kind = np.array(
            [[column_of(event) == kind for event in self.events] for kind in kinds], dtype=float
        )
        dips = self._of_kind @ after[at]
        columns = [kind._replace(part=part) for part in (AFTER, MAIN) for kind in kinds]
        self.occasions = {column: set() for column in columns}
        for event, has_dip in zip(self.events, after[at] @ is_seen > 0, strict=True):
            for part in (MAIN, AFTER) if has_dip else (MAIN,):
                self.occasions[column_of(event, part)].add((event.first_day, event.last_day))
        return Block(
            columns,
            np.vstack([dips, self._of_kind @ self._shares]),
            [DIP_SPREAD] * len(kinds) + [KIND_SPREAD] * len(kinds),
            [len(self.occasions[column]) for column in columns],
        )

    def _fit(
        self, y: Floats, blocks: list[Block], background: Block, priors: Priors | None
    ) -> None:
        columns = [column for block in blocks for column in block.columns]
        weak = np.array([spread for block in blocks for spread in block.spreads])
        given = priors(columns, weak) if priors else (np.zeros(len(weak)), weak)
        self.means: Floats = given[0]
        self.spreads: Floats = given[1]
        own = [self._shares[-self._cases :]] if self._cases else []
        x = np.concatenate([background.values, *own, *(block.values for block in blocks)])
        self._aside = np.array(background.spreads + [CASE_SPREAD] * self._cases)
        means = np.concatenate([0 * self._aside, self.means])
        seen = np.isfinite(y).nonzero()[0]
        empty = np.zeros((len(x) + 1, len(x) + 1))
        self._fitted = Fitted(means, empty, empty, np.zeros(0))
        for turn in range((3 if self._cases else 1) if columns and len(seen) >= FEWEST else 0):
            if turn:
                self._refine_events(x)
            spreads, split = np.concatenate([self._aside, self.spreads]), int(EARLIER * len(seen))
            self._fitted = regress(
                y, x, means, spreads, seen[split], self._fitted.effects, self._most
            )
        cases = np.array([count for block in blocks for count in block.cases], dtype=np.int64)
        earlier, whole = (without_first(gram, self._aside**-2.0) for gram in self._fitted[1:3])
        cases *= len(seen) >= FEWEST
        self.evidence = Evidence(columns, weak, cases, len(seen), earlier, whole, np.sign(cases))

    def _refine_events(self, x: Floats) -> None:
        """From the last fit: how much events differ, and what a part of a period amounts to."""
        effects, kinds = self._fitted.effects, len(self._of_kind)
        at = slice(len(self._aside) - self._cases, len(self._aside))
        each = effects[-kinds:] @ self._of_kind
        each[-self._cases :] += effects[at]
        each = np.where(np.abs(each) < 1e-6, 1e-6, np.clip(each, -6, 6))
        shares = partly(self._shares, each) / each[:, None]
        x[at], x[-kinds:] = shares[-self._cases :], self._of_kind @ shares
        doubts = 1 / (np.diag(self._fitted.whole)[at] + self.case_spread**-2)
        squares = float(effects[at] @ effects[at] + doubts.sum()) + CASE_SPREAD**2
        spare = max(self._cases - int(self._of_kind.any(axis=1).sum()), 0)
        self._aside[at] = self.case_spread = (squares / (spare + 1 + (not spare))) ** 0.5


@kernel
def _usable(values: Floats, most: int) -> tuple[Floats, int]:
    """The latest values since the first sale, without returns, and where they begin."""
    first, highest = 0, 0.0
    for t in range(len(values) - 1, -1, -1):
        if 0 < values[t] < np.inf:
            first = t
            if t >= len(values) - most:
                highest = max(highest, values[t])
    first = max(first, len(values) - most)
    y = np.full(len(values) - first, np.nan)
    if highest and is_countable(values[first:]):
        for t in range(len(y)):
            if 0 <= values[first + t] < np.inf:
                y[t] = values[first + t] / highest
    return y, first


def _from(block: Block, first: int) -> Block:
    return block._replace(values=block.values[:, first:]) if first else block


@lru_cache(maxsize=256)
def _background(count: int, season_length: int, frequency: Frequency) -> Block:
    """A trend and the short seasons, which must not be taken for effects."""
    at = np.arange(count)
    rows = [at[None, :] / max(count, 2 * frequency.year)]
    if 1 < season_length <= LONGEST_SEASON:
        rows.append(at % season_length == np.arange(season_length)[:, None])
    if frequency is Frequency.HOURLY:
        rows.append((at % 168 // 12 == np.arange(14)[:, None]).astype(float))
    values = np.concatenate(rows, dtype=float)
    return Block([], values, [TREND_SPREAD] + [SEASON_SPREAD] * (len(values) - 1), [])
