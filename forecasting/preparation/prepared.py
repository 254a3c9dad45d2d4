"""A series as the detectors and the methods see it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from forecasting.arrays import Floats, Ints
from forecasting.frequency import Frequency
from forecasting.kernels import TINY, kernel
from forecasting.knowledge import NOTHING_STATED, Form, Knowledge
from forecasting.preparation.cleaning import fill_gaps, last_excess, outlier_excess
from forecasting.preparation.demand import Demand, classify
from forecasting.preparation.seasons import long_season, repeat_long_season, seasonal_indices

LOG_FLOOR = 0.01  # A value under this share of the series' level would dominate the logs.
ADDITIVE_MARGIN = 1.2  # How much better the plain scale must fit to be preferred to logs.


@dataclass(frozen=True)
class Prepared:
    """The arrays begin at position `offset` of the given values, and are in multiples of `unit`."""

    frequency: Frequency
    season_length: int
    long_season_length: float  # 0 where there is none, or too little history for it.
    knowledge: Knowledge
    offset: int
    unit: float
    observations: int
    demand: Demand
    never_negative: bool
    allows_logs: bool
    form: Form
    filled: Floats  # Gaps filled.
    cleaned: Floats  # Outliers tempered too.
    season: Floats  # One cycle of indices on the working scale: logs if multiplicative.
    adjusted: Floats  # On the working scale, without the season or an unusual last change.
    unusual_last: bool

    def __len__(self) -> int:
        return len(self.filled)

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

    @cached_property
    def outliers(self) -> Ints:
        return np.flatnonzero(self.cleaned != self.filled)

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
        """A forecast of `adjusted`, turned into a forecast of `filled`."""
        return self.from_working_scale(path + self.season_over(len(self), len(path)))


def prepare(
    values: Floats,
    frequency: Frequency,
    *,
    season_length: int | None = None,
    knowledge: Knowledge = NOTHING_STATED,
) -> Prepared:
    """NaN is a missing value. Raises ValueError if there is nothing else."""
    values = np.asarray(values, dtype=float)
    known = np.flatnonzero(np.isfinite(values))
    if not known.size:
        raise ValueError("The series has no values.")
    first_relevant = int(known.searchsorted(knowledge.relevant_from))
    offset = int(known[min(first_relevant, known.size - 1)])
    length = season_length or frequency.season_length
    observed = values[known[known >= offset]]
    largest = float(np.abs(observed).max()) or 1.0
    size = float(np.abs(observed / largest).mean()) * largest or 1.0
    unit = 2.0 ** (math.frexp(size)[1] - 1)  # A power of two divides out with no rounding.
    y = values[offset:] / unit
    y[~np.isfinite(y)] = np.nan
    demand, launch = classify(y[~np.isnan(y)] if observed.size < y.size else y, length)
    if launch:
        launch = int(np.flatnonzero(y > 0)[0])
        y, offset = y[launch:], offset + launch

    filled = fill_gaps(y, length)
    allows_logs = bool(filled.min() > LOG_FLOOR * _smallest_scale(filled))
    form = _form_of(filled, length, knowledge.functional_form) if allows_logs else Form.ADDITIVE
    working = np.log(filled) if form is Form.MULTIPLICATIVE else filled
    season, cleaned = seasonal_indices(working, length), filled
    if demand is Demand.REGULAR and (excess := outlier_excess(working, season)).any():
        working = np.clip(working - excess, working.min(), working.max())
        tempered = np.exp(working) if form is Form.MULTIPLICATIVE else working
        cleaned = np.where(excess == 0, filled, tempered)
        season = seasonal_indices(working, length)
    adjusted = working - season[np.arange(len(y)) % length]
    surprise = last_excess(adjusted) if demand is Demand.REGULAR else 0.0
    adjusted[-1] -= surprise

    long_length = frequency.long_season_length if length == frequency.season_length else 0.0
    return Prepared(
        frequency=frequency,
        season_length=length,
        long_season_length=long_length if len(y) + 0.5 >= 2 * long_length else 0.0,
        knowledge=knowledge,
        offset=offset,
        unit=unit,
        observations=int(len(y) - np.isnan(y).sum()),
        demand=demand,
        never_negative=bool(np.nanmin(values) >= 0),
        allows_logs=allows_logs,
        form=form,
        filled=filled,
        cleaned=cleaned,
        season=season,
        adjusted=adjusted,
        unusual_last=surprise != 0,
    )


@kernel
def _smallest_scale(y: Floats) -> float:
    """The lowest mean of a tenth of the series, so that steep growth does not rule logs out."""
    width = max(len(y) // 10, min(len(y), 4))
    lowest = np.inf
    for start in range(0, len(y) - width + 1, width):
        lowest = min(lowest, y[start : start + width].sum() / width)
    return max(lowest, TINY)


def _form_of(y: Floats, season_length: int, stated: Form | None) -> Form:
    """Multiplicative unless changes are clearly steadier in units than in percent."""
    if stated:
        return stated
    logs = np.log(y)
    lag = season_length if len(y) >= 2 * season_length + 2 else 1
    if len(y) < lag + 3:
        return Form.ADDITIVE
    # The geometric mean puts both spreads in the same units (Box & Cox 1964).
    level = np.exp((logs[lag:].sum() + logs[:-lag].sum()) / (2 * (len(y) - lag)))
    in_percent = _spread_of_changes(logs, lag) * level
    in_units = _spread_of_changes(y, lag)
    return Form.ADDITIVE if in_units * ADDITIVE_MARGIN <= in_percent + TINY else Form.MULTIPLICATIVE


@kernel
def _spread_of_changes(y: Floats, lag: int) -> float:
    count = len(y) - lag
    mean, squares = (y[lag:].sum() - y[:count].sum()) / count, 0.0
    for t in range(count):
        squares += (y[t + lag] - y[t] - mean) ** 2
    return float(np.sqrt(squares / count))
