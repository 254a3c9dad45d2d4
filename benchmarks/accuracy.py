"""Accuracy and interval coverage on the competitions, as means over series.

With FDSS_REFERENCE_DATA set, also on the car parts.
"""

import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

import forecasting
from forecasting.competitions import Contest, competition
from forecasting.measures import Outcome, coverage, mase, rmsse, smape

RULES_OF_THUMB = ("seasonal_naive", "naive")  # Last year's values, and the last value.


def measure(contests: Iterable[Contest], method: str, estimate: str = "mean") -> pd.DataFrame:
    rows = []
    for contest in contests:
        history, actual = contest.history, contest.actual
        made = forecasting.forecast(
            history, len(actual), contest.frequency, method=method, estimate=estimate
        )
        season = contest.frequency.season_length
        outcome = Outcome.of(actual, made.point, history=history, season_length=season)
        inside = coverage(actual, made.lo_80, made.hi_80), coverage(actual, made.lo_95, made.hi_95)
        rows.append((contest.group, smape(outcome), mase(outcome), *inside))
    return pd.DataFrame(rows, columns=["group", "sMAPE", "MASE", "in 80%", "in 95%"])


def car_parts(path: Path) -> None:
    """The complete series that vary, with their last six months held out."""
    table = pd.read_csv(path, index_col=0).dropna()
    series = [values for values in table.to_numpy(float) if np.ptp(values[:-6])]
    for method in ("auto", "imapa", "tsb", "sba", *RULES_OF_THUMB):
        errors, above = np.mean(
            [
                (
                    rmsse(Outcome.of(y[-6:], made.point, history=y[:-6])),
                    (y[-6:] > made.hi_80).mean(),
                )
                for y in series
                if (made := forecasting.forecast(y[:-6], 6, "monthly", method=method))
            ],
            axis=0,
        )
        print(f"car parts, {method}: RMSSE {errors:.4f}, above the 80% interval {above:.1%}")


def main() -> None:
    for name in ("M3", "M1", "Tourism"):
        results = measure(competition(name), "auto", "median")
        table = pd.concat([results, results.assign(group="all")]).groupby("group", sort=False)
        print(f"{name}, auto, median\n{table.mean().round(3)}")
        for method in ("auto", *RULES_OF_THUMB):
            means = measure(competition(name), method).mean(numeric_only=True)
            print(f"{name}, {method}, default: {means.round(3).to_dict()}")
    rule_based = measure(competition("M3", "yearly"), "rbf")
    print(f"M3 yearly, rbf: sMAPE {rule_based['sMAPE'].mean():.2f}")
    if folder := os.environ.get("FDSS_REFERENCE_DATA"):
        car_parts(Path(folder) / "demand" / "carparts.csv")


if __name__ == "__main__":
    main()
