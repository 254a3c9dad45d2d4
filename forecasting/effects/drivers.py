"""A driver's values as columns. Its form comes from its values, never from its name."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property, lru_cache

import numpy as np

from forecasting.arrays import Floats, window
from forecasting.effects.columns import AFTER, DRIVER, MAIN, Block, Column
from forecasting.frequency import Frequency
from forecasting.kernels import kernel
from forecasting.statistics import median

BENDS = ("below", "above", "far above")
AFTER_ABOVE = "after above"
OFTEN_ZERO = 0.2
WIDEST_IN_LOGS = 12.0  # The usual ratio of a series' highest value to its lowest.
LARGEST_ELASTICITY, LARGEST_STEP, LARGEST_SWITCH = 3.0, 0.4, 1.0  # As spreads of a prior.
SMALL_AFTER = 0.3
RATIO_ROOM = 0.2  # A plan counts up to this share beyond a ratio's lowest and highest value.
DRIFT_LAG, DRIFTING = 8, 3.5  # Changes over this lag have 8 times a random walk's step's variance.
MOMENTS = 12
STEADY, SEASONAL = 0.8, 0.5  # Correlations with the period before, and with the year before.


class Shape(StrEnum):
    SWITCH = "switch"  # 0 or 1, as a promotion.
    AMOUNT = "amount"  # Often nothing, as a discount.
    RATIO = "ratio"  # Always above zero, as a price. It works in logs.
    PLAIN = "plain"


@dataclass(frozen=True)
class Scale:
    shape: Shape
    unit: float  # Its usual move, which makes 1 in a column. Zero if it never moved.
    drifts: bool = False  # Its changes last, so it could pass for any trend.

    @cached_property
    def rests_at_zero(self) -> bool:
        return self.shape in (Shape.SWITCH, Shape.AMOUNT)

    @cached_property
    def parts(self) -> tuple[str, ...]:
        """With bends, a drift could follow any path."""
        return (
            (MAIN, AFTER)
            if self.shape is Shape.SWITCH or self.drifts
            else (MAIN, AFTER, *BENDS, AFTER_ABOVE)
        )

    @cached_property
    def spreads(self) -> list[float]:
        spread = LARGEST_SWITCH if self.rests_at_zero else LARGEST_STEP
        if self.shape is Shape.RATIO:
            spread = min(spread, LARGEST_ELASTICITY * self.unit)
        return [spread * (SMALL_AFTER if part.startswith(AFTER) else 1) for part in self.parts]


def scale_from(sums: Floats) -> Scale:
    """From the sum of `moments` over any number of series."""
    count, zeros, ones, negative, size, squares, log_squares, log_range = sums[:8].tolist()
    drifts = bool(sums[9] > DRIFTING * sums[8] and sums[11] >= SEASONAL * sums[10])
    if not squares:
        return Scale(Shape.PLAIN, 0.0)
    if zeros + ones == count:
        return Scale(Shape.SWITCH, 1.0, drifts)
    if zeros >= OFTEN_ZERO * count and not negative:
        return Scale(Shape.AMOUNT, size / (count - zeros), drifts)
    if not negative and zeros <= 0.01 * count and 0 < log_range <= count * np.log(WIDEST_IN_LOGS):
        return Scale(Shape.RATIO, (log_squares / count) ** 0.5, drifts)
    return Scale(Shape.PLAIN, (squares / count) ** 0.5, drifts)


@kernel
def moments(values: Floats, year: int) -> Floats:
    """Counts, sums of squares within the series, and of its changes over four lags."""
    x, sums = values[np.abs(values) < 1e100], np.zeros(MOMENTS)
    if len(x):
        sums[0], sums[1], sums[2], sums[3] = len(x), (x == 0).sum(), (x == 1).sum(), (x < 0).sum()
        sums[4], logs = x.sum(), np.log(x[x > 0])
        if x.max() > x.min():
            sums[5] = len(x) * x.var()
            for t in range(DRIFT_LAG, len(x)):
                sums[8] += (x[t] - x[t - 1]) ** 2 / sums[5]
                sums[9] += (x[t] - x[t - DRIFT_LAG]) ** 2 / sums[5]
            for t in range(year, len(x) if year > 1 and len(x) >= 1.25 * year else 0):
                sums[10] += (x[t] - x[t - year // 2]) ** 2 / sums[5]
                sums[11] += (x[t] - x[t - year]) ** 2 / sums[5]
            if len(logs):
                sums[6], sums[7] = len(x) * logs.var(), len(x) * (logs.max() - logs.min())
    return sums


class Driver:
    """One series' driver: its history of `seen` periods, its plan, and what stands in for gaps."""

    def __init__(
        self, name: str, given: Floats, seen: int, scale: Scale, frequency: Frequency
    ) -> None:
        self.name, self.scale, self._seen, self._frequency = name, scale, seen, frequency
        given = np.ascontiguousarray(given, dtype=float)
        self._given, self.is_given = _usable(given, seen if scale.shape is Shape.RATIO else 0)
        self._past, self.usual, self.low, self.high, self.cases = _history(
            self._given, seen, max(frequency.year, 12), scale.rests_at_zero
        )
        self.columns = _columns_named(name, scale.parts)
        self._stand_ins: dict[int, tuple[Floats, str]] = {}

    def block(self) -> Block:
        cases = [self.cases] * len(self.columns)
        return Block(self.columns, self._columns_of(self._past), self.scale.spreads, cases)

    def over(self, start: int, count: int) -> Floats:
        """The columns' values at any positions."""
        values, first = self._past, max(start - 1, 0)
        if (ahead := start + count - self._seen) > 0:
            values = np.concatenate([values, self._plan(ahead)])
        return self._columns_of(values[first : start + count])[:, start - first :]

    def assumed(self, horizon: int) -> Floats:
        """What stands in for each period ahead where it has no planned value."""
        return self._stand_in(horizon)[0]

    def assumptions(self, horizon: int) -> Iterator[str]:
        plan, unit = window(0, self._given, self._seen, horizon), self._frequency.unit
        if count := np.count_nonzero(np.isnan(plan)):
            when = f"{count} of the {horizon} {unit}s" if count < horizon else f"the {unit}s ahead"
            yield f"“{self.name}” has no planned value for {when}, so {self._stand_in(horizon)[1]}."
        low, high = self._limits
        if np.count_nonzero(is_beyond := (plan < low) | (plan > high)):
            value = plan[is_beyond][0]
            held = float(f"{min(max(value, low), high):.3g}")
            yield (
                f"The planned “{self.name}” of {value:,.6g} is far outside the history's "
                f"{self.low:,.6g} to {self.high:,.6g}, so it counts as {held:,.10g}."
            )

    def _columns_of(self, values: Floats) -> Floats:
        is_ratio = self.scale.shape is Shape.RATIO
        return _columns(values, self.usual, self.scale.unit, is_ratio, len(self.columns))

    def _plan(self, count: int) -> Floats:
        plan = window(0, self._given, self._seen, count)
        if np.count_nonzero(is_missing := np.isnan(plan)):
            plan = np.where(is_missing, self._stand_in(count)[0], plan)
        return np.minimum(np.maximum(plan, self._limits[0]), self._limits[1])

    @cached_property
    def _limits(self) -> tuple[float, float]:
        low, high, unit = self.low, self.high, self.scale.unit
        if self.scale.shape is Shape.SWITCH:
            return 0.0, 1.0
        if self.scale.shape is Shape.RATIO:
            ratio = max((high / low) ** 0.5, float(np.exp(2 * unit)))
            return low * max(1 / ratio, 1 - RATIO_ROOM), high * min(ratio, 1 + RATIO_ROOM)
        room = max((high - low) / 4, unit)
        return 0.0 if self.scale.rests_at_zero else low - room, high + room

    def _stand_in(self, count: int) -> tuple[Floats, str]:
        if count not in self._stand_ins:
            self._stand_ins[count] = self._likeliest(count)
        return self._stand_ins[count]

    def _likeliest(self, count: int) -> tuple[Floats, str]:
        past, year = self._past, self._frequency.year
        if self.scale.rests_at_zero:
            return np.zeros(count), "it is taken to be 0"
        if year > 1 and len(past) >= 1.25 * year and _is_seasonal(past, year):
            years = past[len(past) % year :].reshape(-1, year)[-5:]
            return np.resize(years.mean(axis=0), count), "it is taken to be as in earlier years"
        if _correlation(past[1:], past[:-1]) < STEADY:
            usual = median(past[-max(year // 4, 6) :])
            return np.full(count, usual), f"it is taken to be its usual {usual:,.6g}"
        held = _history(self._given, self._seen + count, 1, False)[0][self._seen :]
        return held, f"its last value, {held[-1]:,.6g}, is held"


def _is_seasonal(x: Floats, year: int) -> bool:
    """A drift is as like itself after half a year as after a whole one."""
    whole, half = (_correlation(x[lag:], x[:-lag]) for lag in (year, year // 2))
    return whole > max(half, 0) + SEASONAL


@lru_cache(maxsize=256)
def _columns_named(name: str, parts: tuple[str, ...]) -> list[Column]:
    return [Column(DRIVER, name, part) for part in parts]


@kernel
def _correlation(a: Floats, b: Floats) -> float:
    if len(a) < 3:
        return 1.0
    mean_a, mean_b, both, of_a, of_b = a.sum() / len(a), b.sum() / len(b), 0.0, 0.0, 0.0
    for t in range(len(a)):
        x, y = a[t] - mean_a, b[t] - mean_b
        both, of_a, of_b = both + x * y, of_a + x * x, of_b + y * y
    return float(both / (np.sqrt(of_a) * np.sqrt(of_b))) if of_a and of_b else 1.0


@kernel
def _usable(given: Floats, positive: int) -> tuple[Floats, bool]:
    """The first `positive` values must be above zero. Also whether any number is given."""
    usable, is_given = given.copy(), False
    for t in range(len(given)):
        is_number = abs(given[t]) < 1e100
        is_given |= is_number
        if not is_number or (t < positive and given[t] <= 0):
            usable[t] = np.nan
    return usable, is_given


@kernel
def _history(
    given: Floats, seen: int, year: int, rests_at_zero: bool
) -> tuple[Floats, float, float, float, int]:
    """Without gaps; then its usual, lowest and highest value, and the periods off the usual."""
    known = given[~np.isnan(given)]
    last, past = known[0] if len(known) and not rests_at_zero else 0.0, np.empty(seen)
    for t in range(seen):
        if t < len(given) and not np.isnan(given[t]):
            last = given[t]
        elif rests_at_zero:
            last = 0.0
        past[t] = last
    usual = 0.0 if rests_at_zero else median(past[-year:])
    return past, usual, past.min(), past.max(), int((past != usual).sum())


@kernel
def _columns(values: Floats, usual: float, unit: float, is_ratio: bool, count: int) -> Floats:
    """The move from the usual value; the period before's; and bends at −1, 0 and +1 usual moves."""
    columns = np.zeros((count, len(values)))
    for t in range(len(values)):
        x = (np.log(values[t] / usual) if is_ratio else values[t] - usual) / unit
        columns[0, t], columns[1, t] = x, columns[0, t - 1] if t else x
        if count > 2:
            columns[2, t], columns[3, t] = min(x + 1, 0.0), max(x, 0.0)
            columns[4, t], columns[5, t] = max(x - 1, 0.0), max(columns[1, t], 0.0)
    return columns
