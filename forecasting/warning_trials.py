"""Backtests of large-change warnings: a threshold is set on earlier origins and tried on later."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from forecasting.arrays import Bools, Floats
from forecasting.backtesting import rolling_origins
from forecasting.engine import forecast_prepared
from forecasting.frequency import Frequency
from forecasting.knowledge import Direction
from forecasting.large_changes import (
    STEPS,
    VIEWS,
    Rule,
    Watch,
    Yardstick,
    came_true,
    is_rebound,
    views_of,
)
from forecasting.methods.catalogue import METHODS
from forecasting.roc import Curve, p_value, pauc, resampled_paucs
from forecasting.warning_counts import Replay

ORIGINS = 36  # The latest third is then a whole year of months.
FEWEST_BEFORE_ORIGIN = 10
FEWEST_TRUE, FEWEST_ORDINARY = 10, 50  # In the earlier origins, and again in the later.

# From the simplest to the most complex, by what each estimates from the history.
COMPARED = ("naive2", "ses", "holt", "damped", "holt_winters", "theta", "combining_a", "rbf")
RULES = {Rule.ANY: "Any of three", Rule.MOST: "Most of three", Rule.ALL: "All three"}
SERIES, ORIGIN, LAST_Z, ACTUAL_Z = range(4)  # The views' z follow, then the compared methods'.


def trials_of(
    values: Floats, frequency: Frequency, watch: Watch, *, number: int, season_length: int | None
) -> Iterator[Floats]:
    """For each usable origin, counted back from the last value, a column for each step."""
    trials = rolling_origins(
        values,
        frequency,
        horizon=STEPS,
        origins=ORIGINS,
        methods=COMPARED,
        season_length=season_length,
    )
    for trial in trials:
        yardstick = Yardstick(trial.series, watch)
        views = views_of(forecast_prepared(trial.series, STEPS))
        z = yardstick.z(np.array([trial.actual, *views, *trial.forecasts.values()]))
        is_long_enough = trial.series.observations >= FEWEST_BEFORE_ORIGIN
        if is_long_enough and np.isfinite(trial.history[-1]) and np.isfinite(z).all():
            about = np.array([number, trial.origin - len(values), yardstick.last_z])
            yield np.vstack([np.tile(about[:, None], STEPS), z])


@dataclass(frozen=True)
class Contender:
    title: str
    pauc: float
    p: float | None  # Against the best; None for the best itself.


@dataclass(frozen=True)
class Evidence:
    """The trials of many series, for one direction and step."""

    trials: Floats
    watch: Watch
    direction: Direction

    @property
    def truths(self) -> Bools:
        """As in the paper, where a return to normal counts as an ordinary period."""
        columns = self.trials[:, ACTUAL_Z], self.trials[:, LAST_Z]
        return came_true(*columns, self.direction, self.watch.large)

    @property
    def were_large(self) -> Bools:
        """As a report judges its warnings: by the actual alone."""
        return self.direction.sign * self.trials[:, ACTUAL_Z] >= self.watch.large

    @property
    def listable(self) -> Bools:
        """All, or all but the returns to normal where those are set apart."""
        returns = is_rebound(self.trials[:, LAST_Z], self.direction, self.watch.large)
        return ~(returns & self.watch.returns_apart)

    def severities(self) -> dict[str, Floats]:
        """By the title of each rule, view and compared method."""
        single = self.direction.sign * self.trials[:, ACTUAL_Z + 1 :].T
        rising = np.sort(single[: len(VIEWS)], axis=0)
        titles = (*VIEWS, *(METHODS[name].title for name in COMPARED))
        combined = {title: rising[rule.rank] for rule, title in RULES.items()}
        return combined | dict(zip(titles, single, strict=True))

    def curves(self) -> tuple[Curve, Curve] | None:
        """Of the list, on the earlier origins and on the latest third. None with too few cases."""
        if not len(self.trials):
            return None
        truths, parts = self.were_large, [part & self.listable for part in self._parts()]
        for part in parts:
            if truths[part].sum() < FEWEST_TRUE or (~truths[part]).sum() < FEWEST_ORDINARY:
                return None
        severity = self.severities()[RULES[self.watch.rule]]
        earlier, later = (Curve.of(severity[part], truths[part]) for part in parts)
        return earlier, later

    def replay(self) -> Replay:
        """Of the list, on the latest third."""
        later, large = self._parts()[1], self.were_large
        severity, kept = self.severities()[RULES[self.watch.rule]], later & self.listable
        return Replay(
            int(later.sum()), severity[kept & large].tolist(), severity[kept & ~large].tolist()
        )

    def _parts(self) -> tuple[Bools, Bools]:
        origins = self.trials[:, ORIGIN]
        first_later = np.quantile(origins, 2 / 3, method="higher")
        return origins <= first_later - STEPS, origins >= first_later  # They share no actual.

    def contenders(self) -> list[Contender]:
        """The best first."""
        truths = self.truths
        series = self.trials[:, SERIES].astype(int)
        severities = self.severities()
        areas = {title: pauc(one, truths) for title, one in severities.items()}
        draws = {title: resampled_paucs(one, truths, series) for title, one in severities.items()}
        best, *rest = sorted(areas, key=lambda title: -areas[title])
        behind = [Contender(one, areas[one], p_value(draws[best], draws[one])) for one in rest]
        return [Contender(best, areas[best], None), *behind]


def complexity_and_pauc(contenders: list[Contender]) -> tuple[float, float]:
    """Kendall's tau and its two-sided p, over the compared methods and the system forecast."""
    from scipy.stats import kendalltau

    areas = {one.title: one.pauc for one in contenders}
    in_order = [areas[METHODS[name].title] for name in COMPARED] + [areas[VIEWS[0]]]
    result = kendalltau(range(len(in_order)), in_order)
    return float(result.statistic), float(result.pvalue)
