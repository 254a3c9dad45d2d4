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


def measure(contests: Iterable[Contest], method: str) -> pd.DataFrame:
    rows = []
    for contest in contests:
        history, actual = contest.history, contest.actual
        made = forecasting.forecast(history, len(actual), contest.frequency, method=method)
        season = contest.frequency.season_length
        outcome = Outcome.of(actual, made.point, history=history, season_length=season)
        inside = coverage(actual, made.lo_80, made.hi_80), coverage(actual, made.lo_95, made.hi_95)
        rows.append((contest.group, smape(outcome), mase(outcome), *inside))
    return pd.DataFrame(rows, columns=["group", "sMAPE", "MASE", "in 80%", "in 95%"])


def car_parts(path: Path) -> None:
    """The complete series that vary, with their last six months held out."""
    table = pd.read_csv(path, index_col=0).dropna()
    series = [values for values in table.to_numpy(float) if np.ptp(values[:-6])]
    for method in ("auto", "imapa", "tsb", "sba"):
        errors = [
            rmsse(Outcome.of(values[-6:], made.point, history=values[:-6]))
            for values in series
            if (made := forecasting.forecast(values[:-6], 6, "monthly", method=method))
        ]
        print(f"car parts, {len(series)} series, {method}: RMSSE {np.mean(errors):.4f}")


def main() -> None:
    for name in ("M3", "M1", "Tourism"):
        results = measure(competition(name), "auto")
        table = pd.concat([results, results.assign(group="all")]).groupby("group", sort=False)
        print(f"{name}, auto\n{table.mean().round(3)}\n")
    rule_based = measure(competition("M3", "yearly"), "rbf")
    print(f"M3 yearly, rbf: sMAPE {rule_based['sMAPE'].mean():.2f}")
    if folder := os.environ.get("FDSS_REFERENCE_DATA"):
        car_parts(Path(folder) / "demand" / "carparts.csv")


if __name__ == "__main__":
    main()
