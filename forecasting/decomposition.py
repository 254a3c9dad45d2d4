"""Decomposition by causal forces (Armstrong, Collopy & Yokum 2005).

A total that is pushed both ways is written as volume × rate. Each is forecast under its own force,
and the two are multiplied. Two tests on the history say whether that is likely to help.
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
        return np.maximum(path, 0) * series.unit

    def past_errors(self, horizon: int) -> Floats:
        """MdAPE at each horizon that successive updating reaches often enough."""
        count = len(self.values)
        origins = range(max(FEWEST, count - MOST_ORIGINS), count)
        steps = min(horizon, len(origins) - FEWEST_ORIGINS + 1)
        if steps < 1:
            return np.empty(0)
        errors = np.full((len(origins), steps), np.nan)
        for row, origin in zip(errors, origins, strict=True):
            actual = self.values[origin : origin + steps]
            made = replace(self, values=self.values[:origin]).forecast(len(actual))
            row[: len(actual)] = np.abs(made / actual - 1)
        return np.asarray(np.nanmedian(errors, axis=0))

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
    forces_conflict: bool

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
        """As the paper's Table 9, and one grade lower where the forces do not conflict."""
        grade = bool(self.more_accurate) + self.steadier - (not self.forces_conflict)
        return (Verdict.NOT_RECOMMENDED, Verdict.PARTLY, Verdict.RECOMMENDED)[max(grade, 0)]

    @property
    def reasons(self) -> list[str]:
        total, *parts = self.errors
        wins = [np.count_nonzero(part < total) for part in parts]
        scatters = [f"{scatter:.1%}" for scatter in self.scatters]
        return [
            "The history is too short to test the accuracy."
            if self.more_accurate is None
            else f"Accuracy test {'passed' if self.more_accurate else 'failed'}: on the history, "
            f"the volume was easier to forecast than the total at {wins[0]} of {total.size} "
            f"horizons, and the rate at {wins[1]}.",
            f"Steadiness test {'passed' if self.steadier else 'failed'}: they stray from their "
            f"trends by {scatters[1]} and {scatters[2]}, and the total by {scatters[0]}.",
            "Their forces pull in opposite directions, which is when decomposing helps."
            if self.forces_conflict
            else "Their forces do not conflict, which is a reason against decomposing.",
        ]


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
    forces = {force_direction(part.prepared()) for part in parts[1:]}
    return Decomposed(
        rate,
        forecasts=tuple(part.forecast(horizon) for part in parts),
        errors=tuple(part.past_errors(horizon) for part in parts),
        scatters=tuple(part.scatter() for part in parts),
        forces_conflict=len(forces - {None}) == 2,
    )
