"""Decomposition by causal forces (Armstrong, Collopy & Yokum 2005).

A total that is pushed both ways is written as volume × rate. Each is forecast under its own force,
and the two are multiplied. The paper proposes two tests on the history for when to do so.
"""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from forecasting.arrays import Floats
from forecasting.forces import basic_trend, force_direction
from forecasting.frequency import Frequency
from forecasting.knowledge import NOTHING_STATED, Direction, Form, Knowledge
from forecasting.methods.smoothing import HOLT_GRID, best_line
from forecasting.preparation.prepared import Prepared, prepare
from forecasting.statistics import fit_line

FEWEST = 8
FEWEST_ORIGINS, MOST_ORIGINS = 5, 40


class Verdict(StrEnum):
    RECOMMENDED = "recommended"
    PARTLY = "partly recommended"
    NOT_RECOMMENDED = "not recommended"


@dataclass(frozen=True)
class Part:
    """The total, the volume or the rate."""

    values: Floats
    knowledge: Knowledge
    frequency: Frequency
    season_length: int | None

    def prepared(self) -> Prepared:
        """Unless a form is stated, a rise goes on by amounts and a fall by percentages.

        That is the paper's cautious choice: growth does not compound, and decay stops at zero.
        """
        series = self._prepared(self.knowledge)
        if self.knowledge.functional_form:
            return series
        rises = (force_direction(series) or basic_trend(series)) is Direction.UP
        form = Form.ADDITIVE if rises else Form.MULTIPLICATIVE
        return self._prepared(replace(self.knowledge, functional_form=form))

    def _prepared(self, knowledge: Knowledge) -> Prepared:
        length = self.season_length
        return prepare(self.values, self.frequency, season_length=length, knowledge=knowledge)

    def forecast(self, horizon: int) -> Floats:
        """Holt's smoothing, but the random walk where its trend runs against the forces."""
        series = self.prepared()
        level, trend = best_line(series.adjusted, HOLT_GRID)
        if (forces := force_direction(series)) and trend * forces.sign < 0:
            level, trend = series.adjusted[-1], 0.0
        path = series.reseasoned(level + trend * np.arange(1.0, horizon + 1))
        path *= series.pattern_over(len(series), horizon)
        return np.maximum(path, 0) * series.unit

    def past_ratios(self, horizon: int) -> Floats:
        """Forecast ÷ actual, by origin and by each horizon that is reached often enough."""
        count = len(self.values)
        origins = range(max(FEWEST, count - MOST_ORIGINS), count)
        steps = min(horizon, len(origins) - FEWEST_ORIGINS + 1)
        if steps < 1:
            return np.empty((1, 0))
        ratios = np.full((len(origins), steps), np.nan)
        for row, origin in zip(ratios, origins, strict=True):
            actual = self.values[origin : origin + steps]
            made = replace(self, values=self.values[:origin]).forecast(len(actual))
            row[: len(actual)] = made / actual
        return ratios

    def trend(self) -> tuple[float, float]:
        """The compounding trend: its growth a period, in logs, and its R²."""
        in_logs = replace(self.knowledge, functional_form=Form.MULTIPLICATIVE)
        series = self._prepared(in_logs)
        _, slope, _, _, fit = fit_line(series.adjusted)
        return slope / (1 if series.in_logs else series.adjusted.mean()), fit

    def scatter(self) -> float:
        """About the straight or the compounding trend, whichever fits, as a share of the level."""
        both = (self._prepared(replace(self.knowledge, functional_form=form)) for form in Form)
        return min(
            fit_line(one.adjusted)[2] / (1 if one.in_logs else one.adjusted.mean()) for one in both
        )


@dataclass(frozen=True)
class Decomposed:
    """Each triple is for the total, the volume and the rate."""

    rate: Floats
    forecasts: tuple[Floats, ...]
    errors: tuple[Floats, ...]
    scatters: tuple[float, ...]
    recomposed_errors: Floats  # Like each of `errors`, the MdAPE at each horizon.
    pushes: tuple[Direction | None, Direction | None]  # On the volume and the rate, if known.

    @property
    def forces_conflict(self) -> bool:
        return set(self.pushes) == set(Direction)

    @property
    def direct(self) -> Floats:
        return self.forecasts[0]

    @property
    def recomposed(self) -> Floats:
        return self.forecasts[1] * self.forecasts[2]

    @property
    def more_accurate(self) -> bool | None:
        """The first test: each part beats the total at most horizons. None if too short to say."""
        total, *parts = self.errors
        return all((part < total).mean() > 0.5 for part in parts) if total.size else None

    @property
    def steadier(self) -> bool:
        """The second test: each part varies less about its trend than the total."""
        return bool(max(self.scatters[1:]) < self.scatters[0])

    @property
    def verdict(self) -> Verdict:
        """As the paper's Table 9, which is only for forces that are known to conflict."""
        passes = bool(self.more_accurate) + self.steadier if self.forces_conflict else 0
        return (Verdict.NOT_RECOMMENDED, Verdict.PARTLY, Verdict.RECOMMENDED)[passes]


def decompose(
    total: Floats,
    volume: Floats,
    frequency: Frequency,
    *,
    horizon: int,
    stated: tuple[Knowledge, Knowledge],
    season_length: int | None = None,
) -> Decomposed:
    """Both cover the same periods and are positive. `stated` is for the volume, then the rate."""
    rate = total / volume
    pairs = zip((total, volume, rate), (NOTHING_STATED, *stated), strict=True)
    parts = [Part(values, knowledge, frequency, season_length) for values, knowledge in pairs]
    ratios = [part.past_ratios(horizon) for part in parts]
    return Decomposed(
        rate,
        forecasts=tuple(part.forecast(horizon) for part in parts),
        errors=tuple(map(_median_errors, ratios)),
        scatters=tuple(part.scatter() for part in parts),
        recomposed_errors=_median_errors(ratios[1] * ratios[2]),
        pushes=(force_direction(parts[1].prepared()), force_direction(parts[2].prepared())),
    )


def _median_errors(ratios: Floats) -> Floats:
    return np.asarray(np.nanmedian(np.abs(ratios - 1), axis=0)) if ratios.size else np.empty(0)
