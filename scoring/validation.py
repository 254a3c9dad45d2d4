"""The paper's test of a rule set: do the series it calls complex really have larger errors?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forecasting.arrays import Bools, Floats
from forecasting.backtesting import Trial
from forecasting.measures import defined_median

METHODS = ("auto", "rbf", "combining_a", "holt", "regression")
NEEDED_METHODS = (*METHODS, "naive2")
MEASURES = ("RAE", "APE")
HORIZONS = ("all", "first", "last")
WINSOR_LIMITS = (0.01, 10.0)
FEWEST_IN_A_GROUP = 5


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
    return errors


def pick(errors: Sequence[Floats] | Floats, method: str, measure: str, horizon: str = "all") -> Floats:
    """One error for each series, from their `errors_of`."""
    table = np.asarray(errors, dtype=float).reshape(-1, len(METHODS), len(MEASURES), len(HORIZONS))
    return table[:, METHODS.index(method), MEASURES.index(measure), HORIZONS.index(horizon)]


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
        return self.complex_median / self.simple_median

    @property
    def share_complex(self) -> float:
        total = self.complex_count + self.simple_count
        return self.complex_count / total if total else np.nan


def separation(errors: Floats, is_complex: Bools) -> Separation:
    """Medians, and a one-sided rank-sum test that the complex series' errors are larger."""
    from scipy.stats import mannwhitneyu  # Slow to import, and scoring alone does not need it.

    defined = ~np.isnan(errors)
    hard, easy = errors[defined & is_complex], errors[defined & ~is_complex]
    p_value = ordering = np.nan
    if min(hard.size, easy.size) >= FEWEST_IN_A_GROUP:
        test = mannwhitneyu(hard, easy, alternative="greater")
        p_value, ordering = float(test.pvalue), float(test.statistic / hard.size / easy.size)
    return Separation(
        hard.size, easy.size, defined_median(hard), defined_median(easy), p_value, ordering
    )
