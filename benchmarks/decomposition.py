"""Direct against recomposed forecasts, and whether the verdict tells which will win.

The data are in FDSS_REFERENCE_DATA. It takes a few minutes.
"""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from forecasting.arrays import Floats
from forecasting.decomposition import Verdict, decompose
from forecasting.engine import forecast_series
from forecasting.frequency import Frequency
from forecasting.knowledge import CausalForces, Knowledge

GROWTH_AND_DECAY = Knowledge(CausalForces.GROWTH), Knowledge(CausalForces.DECAY)
# Nobody has stated the forces on these markets, so each part is taken to follow its own trend.
SUPPORTING = Knowledge(CausalForces.SUPPORTING), Knowledge(CausalForces.SUPPORTING)
YEARS_AHEAD, FEWEST_YEARS = 10, 15
WAYS = ("direct", "recomposed", "system")

# The first and last year forecast, and the most years ahead. The paper's Tables 2 to 5.
PAPER_PERIODS = [
    ("gb_road_deaths", 1981, 2000, 10),
    ("uk_road_injuries", 1981, 2000, 10),
    ("us_road_deaths", 1991, 2000, 10),
    ("us_airline_accidents_miles", 1991, 2000, 10),
    ("us_airline_accidents_miles", 1995, 1999, 5),
]
# What names a series, the horizon, and how many origins, which are a horizon apart.
MARKETS = {
    "files/norway_car_sales_long.csv": (["Make"], Frequency.MONTHLY, 12, 4),
    "planning/australian_retail.csv": (["state", "industry"], Frequency.MONTHLY, 12, 2),
    "planning/prison.csv": (["state", "gender", "legal"], Frequency.QUARTERLY, 8, 3),
    "planning/tourism.csv": (["region"], Frequency.QUARTERLY, 8, 3),
}

Trial = dict[str, Any]


def trial(
    total: Floats,
    volume: Floats,
    known: int,
    horizon: int,
    frequency: Frequency = Frequency.YEARLY,
    stated: tuple[Knowledge, Knowledge] = GROWTH_AND_DECAY,
) -> Trial:
    """From the first `known` periods. Each way's errors are in percent, by horizon."""
    made = decompose(total[:known], volume[:known], frequency, horizon=horizon, stated=stated)
    actual = total[known : known + horizon]
    paths = made.direct, made.recomposed, forecast_series(total[:known], horizon, frequency).point
    errors = [100 * np.abs(path[: len(actual)] / actual - 1) for path in paths]
    return dict(zip(WAYS, errors, strict=True)) | {
        "verdict": made.verdict,
        "conflict": made.forces_conflict,
        "won_before": 2 * (made.recomposed_errors < made.errors[0]).sum() > made.errors[0].size,
        "wins": errors[1].mean() < errors[0].mean(),
        "beats_system": errors[1].mean() < errors[2].mean(),
    }


def from_years(table: pd.DataFrame, origins: range, horizon: int = YEARS_AHEAD) -> list[Trial]:
    total, volume = (table[name].to_numpy(float) for name in ("total", "volume"))
    return [trial(total, volume, year + 1 - table.index[0], horizon) for year in origins]


def market_trials(folder: Path, name: str) -> Iterator[Trial]:
    """Each series that is above zero throughout, as the file's total × its share."""
    keys, frequency, horizon, origins = MARKETS[name]
    rows = pd.read_csv(folder / name)
    if "Make" in rows:
        rows = rows.assign(period=12 * rows.Year + rows.Month, value=rows.Quantity)
    table = rows.pivot_table(index="period", columns=keys, values="value", aggfunc="sum")
    market = table.sum(axis=1).to_numpy(float)
    for values in table.to_numpy(float).T:
        if (values > 0).all():
            for known in range(len(values) - origins * horizon, len(values), horizon):
                yield trial(values.copy(), market, known, horizon, frequency, SUPPORTING)


def median_errors(trials: list[Trial]) -> str:
    """As the paper's tables: the MdAPE at each horizon, averaged over the horizons."""
    tables = (pd.DataFrame([pd.Series(one[way]) for one in trials]) for way in WAYS)
    return " / ".join(f"{table.median().mean():.1f}" for table in tables)


def print_wins(title: str, trials: list[Trial]) -> None:
    rows = pd.DataFrame(trials)
    groups = {"all": rows} | {str(one): rows[rows.verdict == one] for one in Verdict}
    groups |= {"had won before": rows[rows.won_before], "had not": rows[~rows.won_before]}
    print(f"{title}: MdAPE {median_errors(trials)}; beat the system {rows.beats_system.mean():.0%}")
    for name, group in groups.items():
        if len(group):
            print(f"    {name}: beat direct in {group.wins.mean():.0%} of {len(group)}")


def main() -> None:
    folder = Path(os.environ["FDSS_REFERENCE_DATA"])
    paths = sorted((folder / "causal").glob("*.csv"))
    tables = {path.stem: pd.read_csv(path, index_col="year") for path in paths}
    print("Errors are", " / ".join(WAYS))
    (example,) = from_years(tables["gb_road_deaths"], range(1967, 1968))
    errors = " / ".join(f"{example[way].mean():.1f}" for way in WAYS)
    print(f"gb_road_deaths from 1967: {example['verdict']}, MAPE {errors}")
    for name, first, last, horizon in PAPER_PERIODS:
        trials = from_years(tables[name].loc[:last], range(first - 1, last), horizon)
        print(f"{name} {first} to {last}: {trials[0]['verdict']}, MdAPE {median_errors(trials)}")

    every = []
    for name, table in tables.items():
        origins = range(table.index[FEWEST_YEARS - 1], table.index[-1] - YEARS_AHEAD + 1)
        every += (trials := from_years(table, origins))
        print_wins(name, trials)
    print_wins("The four together", every)

    every = []
    for name in MARKETS:
        every += (trials := [one for one in market_trials(folder, name) if one["conflict"]])
        print_wins(f"{name}, where the trends conflict", trials)
    print_wins("The markets together", every)


if __name__ == "__main__":
    main()
