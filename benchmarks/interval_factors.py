"""Learn the interval factors in `forecasting/intervals.py` from M1's and M3's held-out periods."""

import numpy as np

from forecasting.competitions import Contest, competition
from forecasting.context import Context, Estimate
from forecasting.frequency import Frequency
from forecasting.intervals import LEVELS, error_scale
from forecasting.methods.auto import auto
from forecasting.preparation.prepared import prepare


def standardised_errors(contest: Contest) -> np.ndarray:
    series = prepare(contest.history, contest.frequency, context=Context(estimate=Estimate.MEDIAN))
    fit = auto(series, len(contest.actual))
    actual = contest.actual / series.unit
    if series.in_logs:
        error = np.sinh(np.log(np.maximum(actual, 1e-9) / np.maximum(fit.path, 1e-9)))
    else:
        error = actual - fit.path
    return np.abs(error) / error_scale(fit, series)


def main() -> None:
    for frequency in (Frequency.YEARLY, Frequency.QUARTERLY, Frequency.MONTHLY):
        contests = [*competition("M1", frequency), *competition("M3", frequency)]
        errors = np.array([standardised_errors(contest) for contest in contests])
        steps = np.log(np.arange(1, errors.shape[1] + 1))
        lines = [np.polyfit(steps, np.log(np.percentile(errors, q, axis=0)), 1) for q in LEVELS]
        pairs = ", ".join(f"({np.exp(a):.2f}, {b:.3f})" for b, a in lines)
        print(f"    Frequency.{frequency.name}: ({pairs}),")


if __name__ == "__main__":
    main()
