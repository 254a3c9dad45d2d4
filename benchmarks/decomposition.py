"""Direct against recomposed forecasts, for every file in FDSS_REFERENCE_DATA's `causal` folder."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from forecasting.decomposition import decompose
from forecasting.frequency import Frequency
from forecasting.knowledge import CausalForces, Knowledge

STATED = Knowledge(CausalForces.GROWTH), Knowledge(CausalForces.DECAY)
HORIZON = 10


def errors_from(table: pd.DataFrame, year: int) -> tuple[np.ndarray, str]:
    past, actual = table.loc[:year], table.loc[year + 1 : year + HORIZON, "total"].to_numpy(float)
    series = (past[name].to_numpy(float) for name in ("total", "volume"))
    made = decompose(*series, Frequency.YEARLY, horizon=HORIZON, stated=STATED)
    return 100 * np.abs(np.array([made.direct, made.recomposed]) / actual - 1), made.verdict


def main() -> None:
    for path in sorted((Path(os.environ["FDSS_REFERENCE_DATA"]) / "causal").glob("*.csv")):
        table = pd.read_csv(path, index_col="year")
        years = range(table.index[14], table.index[-1] - HORIZON + 1)
        every = np.hstack([errors_from(table, year)[0] for year in years])
        last, verdict = errors_from(table, years[-1])
        print(f"{path.stem}: from {years[-1]}, {verdict}, MAPE {last.mean(axis=1).round(1)}")
        print(
            f"    from each of {years[0]} to {years[-1]}, MdAPE {np.median(every, axis=1).round(1)}"
        )
        if path.stem == "gb_road_deaths":
            errors, verdict = errors_from(table, 1967)
            print(f"    from 1967, {verdict}, MAPE {errors.mean(axis=1).round(1)}")


if __name__ == "__main__":
    main()
