"""Warnings of large changes one and two periods ahead (Gorr & Schneider 2013)."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self

import numpy as np

from forecasting.arrays import Bools, Floats
from forecasting.kernels import TINY
from forecasting.knowledge import Direction
from forecasting.preparation.prepared import Prepared
from forecasting.preparation.season_free import SeasonFree
from forecasting.result import Forecast

STEPS = 2
FEWEST = 4
DEFAULT_THRESHOLD = 1.28  # The paper's mildest cut-off: a tenth of normal changes lie beyond it.
VIEWS = ("System forecast", "Recent trend", "Return to the usual level")


class Definition(StrEnum):
    RELATIVE = "relative"  # A change from the last value, among the history's changes.
    ABSOLUTE = "absolute"  # A level, among the history's levels.


class Rule(StrEnum):
    """How many of three forecasts must warn. The paper names them for falls; rises mirror that."""

    ANY = "min"
    MOST = "median"
    ALL = "max"

    @property
    def rank(self) -> int:
        """Which forecast decides, counting from the least alarming."""
        return _RANKS[self]


_RANKS = {Rule.ALL: 0, Rule.MOST: 1, Rule.ANY: 2}


@dataclass(frozen=True)
class Watch:
    """What counts as a large change, and when to warn of one. The defaults are the paper's."""

    definition: Definition = Definition.RELATIVE
    net_of_season: bool = False
    rule: Rule = Rule.ANY
    large: float = 1.65  # An actual this many standard deviations out is a true large change.
    returns_apart: bool = False  # Whether warnings of a return to normal are kept off the list.

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        words = {"definition": Definition(stored["definition"]), "rule": Rule(stored["rule"])}
        return cls(**{**stored, **words})


FOR_NEW_DATASETS = Watch(net_of_season=True, returns_apart=True)


class Yardstick:
    """Standardises the next periods' values. The result is NaN if the history never varied."""

    def __init__(self, series: Prepared, watch: Watch) -> None:
        self._plain = SeasonFree(series) if watch.net_of_season else None
        history = self._plain.values if self._plain else series.filled * series.unit
        if len(series.ramp) and not self._plain:
            history = np.concatenate([series.ramp[~np.isnan(series.ramp)] * series.unit, history])
        is_relative = watch.definition is Definition.RELATIVE
        usual = history[1:] - history[:-1] if is_relative else history
        self.watch, self.last = watch, float(series.filled[-1] * series.unit)
        self._effects = series.effects  # What is known to be coming is no news.
        if series.effects:
            self.last *= float(series.effects.factors(series.offset + len(series) - 1, 1)[0])
        self.baseline = self.spread = self.last_z = self._level = np.nan
        if len(history) >= FEWEST:
            mean = float(usual.sum()) / len(usual)
            apart = (usual - mean) / series.unit
            spread = float(apart @ apart / (len(usual) - 1)) ** 0.5
            self.baseline = mean + float(history[-1]) * is_relative
            self._level = float(history[-1]) if is_relative else mean
            self.spread = spread * series.unit if spread > TINY else np.nan
            self.last_z = float(usual[-1] - mean) / self.spread if is_relative else 0.0

    def z(self, ahead: Floats) -> Floats:
        """The last axis runs over the periods that follow the history."""
        if self._effects:
            ahead = ahead / self._effects.ahead(ahead.shape[-1])
        plain = self._plain.without_season(ahead) if self._plain else ahead
        return (plain - self.baseline) / self.spread

    def limits(self, direction: Direction) -> Floats:
        """For each step, the value that an actual must reach to be a large change."""
        return self._ahead(self.baseline + direction.sign * self.watch.large * self.spread)

    def unchanged(self) -> Floats:
        """For each step: the last value or the usual level, with the season if that is left out."""
        return self._ahead(self._level)

    def _ahead(self, level: float) -> Floats:
        levels = np.full(STEPS, level)
        levels = self._plain.with_season(levels) if self._plain else levels
        return levels * self._effects.ahead(STEPS) if self._effects else levels


def is_rebound(last_z: Floats | float, direction: Direction, large: float) -> Bools:
    """Whether the last change was itself large the other way, so that a return is no news."""
    return np.asarray(-direction.sign * last_z >= large)


def came_true(actual_z: Floats, last_z: Floats, direction: Direction, large: float) -> Bools:
    return (direction.sign * actual_z >= large) & ~is_rebound(last_z, direction, large)


def views_of(made: Forecast) -> Floats:
    """A row for each of `VIEWS`, from `auto`: itself, and its quickest and its slowest member."""
    members = (
        (made.components[1], made.components[-1]) if len(made.components) > 2 else (made, made)
    )
    return np.array([one.point[:STEPS] for one in (made, *members)])


@dataclass(frozen=True)
class Signal:
    severity: float  # Standard deviations in the direction asked about. NaN if undefined.
    expected: float  # The forecast that decides under the rule.
    limit: float
    unchanged: float  # What the change is counted from, in units.
    view: int  # Which of `VIEWS` decides.


def signals_of(yardstick: Yardstick, made: Forecast) -> dict[tuple[Direction, int], Signal]:
    """By direction and step, from 1."""
    views, rank = views_of(made), yardstick.watch.rule.rank
    rising, unchanged = np.sort(views, axis=0), yardstick.unchanged().tolist()
    by_step, signals = views.T.tolist(), {}
    for direction, expected in ((Direction.UP, rising[rank]), (Direction.DOWN, rising[2 - rank])):
        severities = (direction.sign * yardstick.z(expected)).tolist()
        limits = yardstick.limits(direction).tolist()
        for at, value in enumerate(expected.tolist()):
            view = by_step[at].index(value) if value in by_step[at] else 0
            signals[direction, at + 1] = Signal(
                severities[at], value, limits[at], unchanged[at], view
            )
    return signals
