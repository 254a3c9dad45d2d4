"""Measures of forecast error. One that is undefined for a series is NaN, never 0."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from forecasting.arrays import Floats


@dataclass(frozen=True)
class Outcome:
    """A forecast beside what happened, over the periods that have an actual."""

    actual: Floats
    forecast: Floats
    naive: Floats  # The benchmark for relative errors.
    history_changes: Floats  # The history's changes over one season, for scaled errors.

    @classmethod
    def of(
        cls,
        actual: Floats,
        forecast: Floats,
        *,
        history: Floats,
        season_length: int = 1,
        naive: Floats | None = None,
    ) -> "Outcome":
        if naive is None:
            naive = np.full(len(actual), history[np.isfinite(history)][-1])
        lag = season_length if len(history) > season_length else 1
        changes, known = history[lag:] - history[:-lag], np.isfinite(actual)
        return cls(actual[known], forecast[known], naive[known], changes[np.isfinite(changes)])

    @property
    def error(self) -> Floats:
        return self.forecast - self.actual

    @property
    def ape(self) -> Floats:
        return ratios(np.abs(self.error), np.abs(self.actual))

    @property
    def rae(self) -> Floats:
        return ratios(np.abs(self.error), np.abs(self.naive - self.actual))


def ratios(top: Floats, bottom: Floats) -> Floats:
    result = np.full(np.shape(top), np.nan)
    np.divide(top, bottom, out=result, where=bottom > 0)
    return result


def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom > 0 else np.nan


def _mean(values: Floats) -> float:
    return float(values.mean()) if values.size else np.nan


def defined_median(values: Floats) -> float:
    defined = values[~np.isnan(values)]
    return float(np.median(defined)) if defined.size else np.nan


def mae(outcome: Outcome) -> float:
    return _mean(np.abs(outcome.error))


def rmse(outcome: Outcome) -> float:
    return float(np.sqrt(_mean(outcome.error**2)))


def bias(outcome: Outcome) -> float:
    """Positive when the forecast was too high."""
    return _mean(outcome.error)


def wape(outcome: Outcome) -> float:
    return 100 * _ratio(mae(outcome), _mean(np.abs(outcome.actual)))


def mape(outcome: Outcome) -> float:
    """Undefined if any actual is zero."""
    return 100 * _mean(outcome.ape)


def mdape(outcome: Outcome) -> float:
    return 100 * defined_median(outcome.ape)


def smape(outcome: Outcome) -> float:
    """As in M3. A zero forecast of a zero is exact."""
    sizes = np.abs(outcome.actual) + np.abs(outcome.forecast)
    return 200 * _mean(np.where(sizes > 0, ratios(np.abs(outcome.error), sizes), 0))


def mase(outcome: Outcome) -> float:
    """Hyndman & Koehler (2006)."""
    return _ratio(mae(outcome), _mean(np.abs(outcome.history_changes)))


def rmsse(outcome: Outcome) -> float:
    return _ratio(rmse(outcome), float(np.sqrt(_mean(outcome.history_changes**2))))


def rae(outcome: Outcome) -> float:
    """Cumulative over the horizon (Armstrong & Collopy 1992): under 1 beats the naive forecast."""
    return _ratio(mae(outcome), _mean(np.abs(outcome.naive - outcome.actual)))


def mdrae(outcome: Outcome) -> float:
    return defined_median(outcome.rae)


def coverage(actual: Floats, low: Floats, high: Floats) -> float:
    """The percentage of actuals inside an interval."""
    known = np.isfinite(actual)
    return 100 * _mean(((low <= actual) & (actual <= high))[known].astype(float))


MEASURES: dict[str, Callable[[Outcome], float]] = {
    "MAE": mae,
    "RMSE": rmse,
    "bias": bias,
    "WAPE": wape,
    "MAPE": mape,
    "MdAPE": mdape,
    "sMAPE": smape,
    "MASE": mase,
    "RMSSE": rmsse,
    "RAE": rae,
    "MdRAE": mdrae,
}
