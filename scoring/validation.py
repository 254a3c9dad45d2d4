"""The paper's test of a rule set: do the series it calls complex really have larger errors?"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from forecasting.arrays import Bools, Floats
from forecasting.backtesting import Trial, rolling_origins
from forecasting.features.detection import describe
from forecasting.features.features import Features
from forecasting.features.thresholds import DEFAULT_THRESHOLDS, Thresholds
from forecasting.frequency import Frequency
from forecasting.knowledge import NOTHING_STATED, Knowledge
from forecasting.measures import defined_median
from forecasting.preparation.demand import Demand
from scoring.label import Label
from scoring.rules import RuleSet

METHODS = ("auto", "rbf", "combining_a", "holt", "regression")
NEEDED_METHODS = (*METHODS, "naive2")
MEASURES = ("RAE", "APE")
HORIZONS = ("all", "first", "last")
WINSOR_LIMITS = (0.01, 10.0)
FEWEST_IN_A_GROUP, FEWEST_TO_CHECK = 5, 20
CLEAR_RATIO = 1.25


def errors_of(trial: Trial) -> Floats:
    """One series' winsorised errors, indexed by method, measure and horizon.

    The horizons of a series are not independent, so "all" is their median: one value a series.
    """
    errors = np.full((len(METHODS), len(MEASURES), len(HORIZONS)), np.nan)
    for row, method in zip(errors, METHODS, strict=True):
        outcome = trial.outcome(method)
        for cells, raw in zip(row, (outcome.rae, outcome.ape), strict=True):
            if raw.size:
                limited = np.clip(raw, *WINSOR_LIMITS)
                cells[:] = defined_median(limited), limited[0], limited[-1]
        if trial.series.demand is Demand.INTERMITTENT:
            row[MEASURES.index("APE"), 0] = max(relative_error(trial, method), WINSOR_LIMITS[0])
    return errors


def relative_error(trial: Trial, method: str = "auto") -> float:
    """sMAPE as a share. For sparse demand it is of the total, since most actuals are zero."""
    known = np.isfinite(trial.actual)
    actual, made = trial.actual[known], trial.forecasts[method][known]
    if trial.series.demand is Demand.INTERMITTENT and known.any():
        actual, made = actual.sum(keepdims=True), made.sum(keepdims=True)
    sizes = np.maximum(np.abs(actual) + np.abs(made), 1e-300)
    return float(np.mean(2 * np.abs(actual - made) / sizes)) if known.any() else np.nan


def pick(
    errors: Sequence[Floats] | Floats, method: str, measure: str, horizon: str = "all"
) -> Floats:
    """One error for each series, from their `errors_of`."""
    table = np.asarray(errors, dtype=float).reshape(-1, len(METHODS), len(MEASURES), len(HORIZONS))
    return table[:, METHODS.index(method), MEASURES.index(measure), HORIZONS.index(horizon)]


@dataclass(frozen=True)
class Record:
    """One series' part in a validation: its features at the origin, and the later errors."""

    features: Features
    errors: Floats  # From `errors_of`.


def record_of(
    values: Floats,
    frequency: Frequency,
    *,
    horizon: int,
    season_length: int | None = None,
    knowledge: Knowledge = NOTHING_STATED,
    thresholds: Thresholds = DEFAULT_THRESHOLDS,
) -> Record | None:
    """Hold back the last `horizon` values. None if that leaves no history."""
    trials = rolling_origins(
        values,
        frequency,
        horizon=horizon,
        origins=1,
        methods=NEEDED_METHODS,
        season_length=season_length,
        knowledge=knowledge,
    )
    trial = next(trials, None)
    return Record(describe(trial.series, thresholds), errors_of(trial)) if trial else None


@dataclass(frozen=True)
class Separation:
    """NaN where a group is too small to say."""

    complex_count: int
    simple_count: int
    complex_median: float
    simple_median: float
    p_value: float
    ordering: float  # The chance that a complex series errs more than a simple one.

    @property
    def ratio(self) -> float:
        return self.complex_median / max(self.simple_median, WINSOR_LIMITS[0] / 10)

    @property
    def verdict(self) -> str:
        """In a sentence. It is empty if too few series could be tested."""
        tested = self.complex_count + self.simple_count
        if tested < FEWEST_TO_CHECK:
            return ""
        if np.isnan(self.p_value):
            label = "complex" if self.complex_count > self.simple_count else "simple"
            return f"The label does not tell these series apart: nearly all of them are {label}."
        does = "tells" if self.separates else "does not clearly tell"
        return (
            f"The label {does} hard series from easy ones here: on the last periods of {tested:,} "
            f"series, the complex ones missed by {self.complex_median:.0%} and the simple ones by "
            f"{self.simple_median:.0%}."
        )

    @property
    def separates(self) -> bool:
        return self.ratio >= CLEAR_RATIO and self.p_value < 0.05

    @property
    def share_complex(self) -> float:
        total = self.complex_count + self.simple_count
        return self.complex_count / total if total else np.nan


def separation(errors: Floats, is_complex: Bools) -> Separation:
    """Medians, and a one-sided rank-sum test that the complex series' errors are larger."""
    defined = ~np.isnan(errors)
    hard, easy = errors[defined & is_complex], errors[defined & ~is_complex]
    p_value = ordering = np.nan
    if min(hard.size, easy.size) >= FEWEST_IN_A_GROUP:
        from scipy.stats import mannwhitneyu  # Slow to import, and small datasets do without it.

        test = mannwhitneyu(hard, easy, alternative="greater")
        p_value, ordering = float(test.pvalue), float(test.statistic / hard.size / easy.size)
    return Separation(
        hard.size, easy.size, defined_median(hard), defined_median(easy), p_value, ordering
    )


def complex_among(rule_set: RuleSet, dataset: Sequence[Features]) -> Bools:
    return np.array([one.label is Label.COMPLEX for one in rule_set.score_all(dataset)], dtype=bool)


def check_label(rule_set: RuleSet, trials: Sequence[Trial], method: str = "auto") -> Separation:
    """Whether the series that were complex at their origins then had the larger errors."""
    features = [describe(trial.series, rule_set.thresholds) for trial in trials]
    errors = np.array([relative_error(trial, method) for trial in trials])
    return separation(errors, complex_among(rule_set, features))


def validate(
    rule_set: RuleSet, records: Sequence[Record]
) -> dict[tuple[str, str, str], Separation]:
    """By method, measure and horizon. The records must be made with the rule set's thresholds."""
    is_complex = complex_among(rule_set, [record.features for record in records])
    errors = np.array([record.errors for record in records])
    return {
        test: separation(pick(errors, *test), is_complex)
        for test in product(METHODS, MEASURES, HORIZONS)
    }
