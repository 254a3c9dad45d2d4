"""A series as the detectors and the methods see it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from forecasting.arrays import Floats, Ints
from forecasting.context import ALONE, Context, Estimate
from forecasting.effects.known import NOTHING_KNOWN
from forecasting.effects.series import Effects
from forecasting.frequency import Frequency
from forecasting.kernels import TINY, kernel
from forecasting.knowledge import NOTHING_STATED, Form, Knowledge
from forecasting.patterns.pattern import Pattern
from forecasting.preparation.cleaning import fill_gaps, last_excess, outlier_excess
from forecasting.preparation.demand import Demand
from forecasting.preparation.seasons import long_season, repeat_long_season, seasonal_indices
from forecasting.preparation.sifting import sift

LOG_FLOOR = 0.01  # A value under this share of the series' level would dominate the logs.
ADDITIVE_MARGIN = 1.2  # How much better the plain scale must fit to be preferred to logs.


@dataclass(eq=False)
class Prepared:
    """The arrays begin at position `offset` of the given values, and are in multiples of `unit`."""

    frequency: Frequency
    season_length: int
    long_season_length: float  # 0 where there is none, or too little history for it.
    knowledge: Knowledge
    estimate: Estimate
    offset: int
    unit: float
    observations: int
    known_share: float  # Of `base`. The rest was filled in.
    demand: Demand
    never_negative: bool  # But for the odd return.
    ceiling: float
    allows_logs: bool
    form: Form
    filled: Floats  # Gaps filled. Like all that follows, it is net of known effects.
    base: Floats  # What is smoothed: without the pattern, dips or outliers.
    spikes: Floats  # What was taken off the outliers, on the working scale.
    season: Floats  # One cycle of indices on the working scale: logs if multiplicative.
    adjusted: Floats  # On the working scale, without the season or an unusual last change.
    unusual_last: bool
    pattern: Pattern | None
    dips: Ints  # Stock-outs, dips that have ended, and returns.
    ramp: Floats  # The values just before `offset` in which a launch was climbing.
    chance_of_resuming: float  # Under 1 where the history ends in a stock-out.
    effects: Effects | None = None
    prepare_as_sold: "Callable[[], Prepared] | None" = None

    def __len__(self) -> int:
        return len(self.filled)

    @cached_property
    def as_sold(self) -> "Prepared":
        """The series with its known effects left in, as if nothing were known."""
        return self.prepare_as_sold() if self.prepare_as_sold else self

    @property
    def in_logs(self) -> bool:
        return self.form is Form.MULTIPLICATIVE

    @property
    def has_two_cycles(self) -> bool:
        return self.season_length > 1 and len(self) >= 2 * self.season_length

    @property
    def season_name(self) -> str:
        if self.season_length != self.frequency.season_length:
            return f"{self.season_length}-{self.frequency.unit}"
        return {Frequency.HOURLY: "daily", Frequency.DAILY: "weekly"}.get(self.frequency, "yearly")

    @property
    def outliers(self) -> Ints:
        return self.spikes.nonzero()[0]

    @cached_property
    def cleaned(self) -> Floats:
        """`filled`, with what would have been usual in place of dips and outliers."""
        cleaned, at = self.filled.copy(), np.concatenate([self.outliers, self.dips])
        cleaned[at] = self.base[at] * (self.pattern.factors[at] if self.pattern else 1)
        return cleaned

    def pattern_over(self, start: int, count: int) -> Floats:
        return self.pattern.factors[start : start + count] if self.pattern else np.ones(count)

    def without_long_season(self) -> Floats:
        """`adjusted`, less a season such as the year in daily data, which would pass for unrest."""
        if int(self.long_season_length) <= self.season_length:  # A year of weeks is already out.
            return self.adjusted
        cycle = long_season(self.adjusted, self.long_season_length)
        return self.adjusted - repeat_long_season(cycle, self.long_season_length, len(self), 0)

    def season_over(self, start: int, count: int) -> Floats:
        return self.season[np.arange(start, start + count) % len(self.season)]

    def from_working_scale(self, values: Floats) -> Floats:
        return np.exp(np.minimum(values, 50)) if self.in_logs else values

    def reseasoned(self, path: Floats) -> Floats:
        """A forecast of `adjusted`, turned into a forecast of `base`."""
        return self.from_working_scale(path + self.season_over(len(self), len(path)))


def prepare(
    values: Floats,
    frequency: Frequency,
    *,
    season_length: int | None = None,
    knowledge: Knowledge = NOTHING_STATED,
    context: Context = ALONE,
) -> Prepared:
    """NaN is a missing value. Raises ValueError if there is nothing else."""
    values = np.ascontiguousarray(values, dtype=float)
    if context.known and np.isfinite(values).any():
        plainly = partial(
            prepare,
            frequency=frequency,
            season_length=season_length,
            knowledge=knowledge,
            context=replace(context, known=NOTHING_KNOWN),
        )
        effects = Effects(values, frequency, season_length or frequency.season_length, context)
        series = plainly(effects.net)
        series.effects, series.prepare_as_sold = effects, partial(plainly, values)
        series.known_share *= effects.noise_left
        if context.is_percentage:
            series.ceiling = 100 / series.unit if np.nanmax(values) <= 100 else np.inf
        return series
    y, offset, unit = _in_units(values, knowledge.relevant_from)
    if not len(y):
        raise ValueError("The series has no values.")
    length = season_length or frequency.season_length
    placed = replace(context, start=context.start + offset) if offset else context
    sifted = sift(y, unit, frequency, length, knowledge, placed)
    ramp = y[sifted.skipped - sifted.ramp : sifted.skipped]
    y, demand, pattern = y[sifted.skipped :], sifted.demand, sifted.pattern
    gaps = np.isnan(y)
    observations = len(y) - int(np.count_nonzero(gaps))
    base = filled = fill_gaps(sifted.rest, length)
    dips = sifted.dips.nonzero()[0]
    if pattern or len(dips):
        filled = np.where(gaps, base * pattern.factors[: len(y)] if pattern else base, y)

    allows_logs = _allows_logs(base)
    form = _form_of(base, length, knowledge.functional_form) if allows_logs else Form.ADDITIVE
    is_regular = demand is Demand.REGULAR
    base, spikes, season, adjusted, unusual_last = _without_season(
        base, length, form is Form.MULTIPLICATIVE, is_regular and knowledge.one_offs, is_regular
    )
    long_length = frequency.long_season_length if length == frequency.season_length else 0.0
    return Prepared(
        frequency=frequency,
        season_length=length,
        long_season_length=long_length if len(y) + 0.5 >= 2 * long_length else 0.0,
        knowledge=knowledge,
        estimate=context.estimate,
        offset=offset + sifted.skipped,
        unit=unit,
        observations=observations,
        known_share=1 - np.count_nonzero(np.isnan(sifted.rest)) / len(y),
        demand=demand,
        never_negative=sifted.never_negative and not (offset and (values[:offset] < 0).any()),
        ceiling=100 / unit if context.is_percentage and np.nanmax(values) <= 100 else np.inf,
        allows_logs=allows_logs,
        form=form,
        filled=filled,
        base=base,
        spikes=spikes,
        season=season,
        adjusted=adjusted,
        unusual_last=unusual_last,
        pattern=pattern,
        dips=dips,
        ramp=ramp,
        chance_of_resuming=sifted.chance_of_resuming,
    )


@kernel
def _in_units(values: Floats, relevant_from: int) -> tuple[Floats, int, float]:
    """From the first relevant value on, in multiples of a power of two, which rounds nothing."""
    offset = len(values)
    for t in range(len(values)):
        if np.isfinite(values[t]):
            offset = t
            if t >= relevant_from:
                break
    y, count, size = values[offset:].copy(), 0, 0.0
    for t in range(len(y)):
        if np.isfinite(y[t]):
            count += 1
            size += (abs(y[t]) - size) / count
        else:
            y[t] = np.nan
    unit = 2.0 ** max(np.floor(np.log2(size)), -1000.0) if size else 1.0
    for t in range(len(y)):
        y[t] /= unit
    return y, offset, unit


@kernel
def _without_season(
    y: Floats, length: int, in_logs: bool, tempers: bool, halves_last: bool
) -> tuple[Floats, Floats, Floats, Floats, bool]:
    """`Prepared`'s base, spikes, season, adjusted and unusual_last."""
    base, working = y.copy(), y.copy()
    for t in range(len(y) * in_logs):
        working[t] = np.log(y[t])
    season = seasonal_indices(working, length)
    spikes = outlier_excess(working, season) if tempers else np.zeros(len(y))
    low, high, any_spike = working.min(), working.max(), False
    for t in range(len(y)):
        if spikes[t]:
            tempered, any_spike = min(max(working[t] - spikes[t], low), high), True
            spikes[t], working[t] = working[t] - tempered, tempered
            base[t] = np.exp(tempered) if in_logs else tempered
    if any_spike:
        season = seasonal_indices(working, length)
    for t in range(len(y)):
        working[t] -= season[t % length]
    surprise = last_excess(working) if halves_last else 0.0
    working[-1] -= surprise
    return base, spikes, season, working, surprise != 0 or spikes[-1] != 0


@kernel
def _allows_logs(y: Floats) -> bool:
    """By the lowest mean of a tenth of the series, so that steep growth does not rule logs out."""
    width = max(len(y) // 10, min(len(y), 4))
    lowest = np.inf
    for start in range(0, len(y) - width + 1, width):
        lowest = min(lowest, y[start : start + width].sum() / width)
    return bool(y.min() > LOG_FLOOR * max(lowest, TINY))


def _form_of(y: Floats, season_length: int, stated: Form | None) -> Form:
    """Multiplicative unless changes are clearly steadier in units than in percent."""
    return stated or (Form.MULTIPLICATIVE if _prefers_logs(y, season_length) else Form.ADDITIVE)


@kernel
def _prefers_logs(y: Floats, season_length: int) -> bool:
    logs = np.log(y)
    lag = season_length if len(y) >= 2 * season_length + 2 else 1
    if len(y) < lag + 3:
        return False
    # The geometric mean puts both spreads in the same units (Box & Cox 1964).
    level = np.exp((logs[lag:].sum() + logs[:-lag].sum()) / (2 * (len(y) - lag)))
    in_percent = _spread_of_changes(logs, lag) * level
    in_units = _spread_of_changes(y, lag)
    return bool(in_units * ADDITIVE_MARGIN > in_percent + TINY)


@kernel
def _spread_of_changes(y: Floats, lag: int) -> float:
    count = len(y) - lag
    mean, squares = (y[lag:].sum() - y[:count].sum()) / count, 0.0
    for t in range(count):
        squares += (y[t + lag] - y[t] - mean) ** 2
    return float(np.sqrt(squares / count))
