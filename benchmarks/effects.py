"""Drivers and holidays on the planning files, beside mlforecast's LightGBM in the same run.

FDSS_REFERENCE_DATA names the folder that holds `planning/`. Each origin is learned afresh, and sees
nothing after it but the drivers. Name files to run only those.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import venv
import warnings
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import forecasting
from forecasting.effects.calendars import holidays_between

PEER = Path(tempfile.gettempdir()) / "fdss-lightgbm"
REQUIREMENTS = ["mlforecast==1.1.0", "lightgbm==4.7.0"]


class Case(NamedTuple):
    frequency: str
    drivers: list[str]
    holidays: str
    horizon: int
    target: float
    origins: str


NOVEMBERS = " ".join(f"{year}-11-01" for year in range(2004, 2013))
CASES = {
    "orange_juice": Case(
        "weekly", ["price", "deal", "feat"], "", 8, 46, "1992-04-16 1992-06-11 1992-08-06"
    ),
    "pasta": Case("daily", ["promo"], "", 14, 66, "2018-03-01 2018-06-01 2018-09-15 2018-12-01"),
    "victoria_electricity": Case(
        "daily",
        ["max_temperature"],
        "AU-VIC",
        28,
        3.9,
        "2014-01-05 2014-04-05 2014-07-05 2014-10-20 2014-12-03",
    ),
    "us_births": Case("daily", [], "US", 91, 2.0, "2013-12-31 2014-04-01 2014-07-01 2014-10-01"),
    "china_trade": Case("monthly", [], "CN", 6, 9.2, NOVEMBERS),
}


def read(name: str) -> tuple[pd.DataFrame, list[str]]:
    path = Path(os.environ["FDSS_REFERENCE_DATA"]) / "planning" / f"{name}.csv"
    table = pd.read_csv(path, parse_dates=["period"])
    keys = list(table.columns[: table.columns.get_loc("period")])
    return table.assign(series=table[keys].astype(str).agg(" / ".join, axis=1)), keys


def ours(
    table: pd.DataFrame, keys: list[str], case: Case, *, knows: bool = True, **settings: str
) -> tuple[float, pd.DataFrame]:
    """CPU seconds, and the forecasts. A series that was silent at the origin starts earlier."""
    step = {"daily": "D", "weekly": "7D", "monthly": "MS"}[case.frequency]
    known = {"drivers": case.drivers, "holidays": case.holidays} if knows else {}
    made, seconds = [], 0.0
    for origin in case.origins.split():
        last = pd.date_range(origin, periods=case.horizon + 1, freq=step)[-1]
        seen = table.assign(value=table["value"].where(table["period"] <= origin))
        seen = seen[seen["period"] <= (last if known.get("drivers") else origin)]
        ends = seen.dropna(subset="value").groupby("series")["period"].max()
        horizon = len(pd.date_range(ends.min(), last, freq=step)) - 1
        start = time.process_time()
        one = forecasting.forecast_frame(
            seen, horizon, case.frequency, attributes=keys, **known, **settings
        )
        seconds += time.process_time() - start
        made.append(one[(one["period"] > origin) & (one["period"] <= last)].assign(origin=origin))
    return seconds, pd.concat(made)


def theirs(table: pd.DataFrame, keys: list[str], case: Case) -> tuple[float, pd.DataFrame]:
    python = PEER / "bin" / "python"
    if not any(PEER.glob("lib/*/site-packages/mlforecast")):
        venv.create(PEER, with_pip=True)
        subprocess.check_call([python, "-m", "pip", "install", "-q", *REQUIREMENTS])
    days = table["period"].to_numpy("M8[D]").astype(int)
    holidays = case.holidays and holidays_between(case.holidays, days.min(), days.max() + 31)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        table[["series", "period", "value", *keys, *case.drivers]].to_csv(path, index=False)
        request = [str(path), keys, case.frequency, case.horizon, case.origins.split(), holidays]
        program = Path(__file__).with_name("effects_peer.py")
        answer = subprocess.check_output([python, program], input=json.dumps(request), text=True)
    seconds, rows = json.loads(answer)
    made = pd.DataFrame(rows).rename(columns={"peer": "forecast"})
    return seconds, made.assign(period=pd.to_datetime(made["period"]))


def report(title: str, table: pd.DataFrame, seconds: float, made: pd.DataFrame) -> None:
    made = made.merge(table[["series", "period", "value"]])
    errors, volume = made["forecast"] - made["value"], made["value"].sum()
    wape, bias = errors.abs().sum() / volume, errors.sum() / volume
    line = f"  {title:<14} WAPE {wape:6.2%}, bias {bias:+6.1%}, CPU {seconds:5.2f} s"
    if "lo_80" in made:
        line += f", {made['value'].between(made['lo_80'], made['hi_80']).mean():.0%} inside the 80%"
    print(line, flush=True)


def main() -> None:
    warnings.simplefilter("ignore")  # Of plans that are missing where the file has no row.
    for name in sys.argv[1:] or CASES:
        (table, keys), case = read(name), CASES[name]
        few = table[table["series"].isin(table["series"].unique()[:20])]
        ours(
            few, keys, case
        )  # Loading the kernels is not held against it, nor imports against them.
        print(f"{name}, with a target of {case.target}%")
        report("nothing known", table, *ours(table, keys, case, knows=False))
        report("FDSS", table, *ours(table, keys, case))
        report("as medians", table, *ours(table, keys, case, estimate="median"))
        report("LightGBM", table, *theirs(table, keys, case))


if __name__ == "__main__":
    main()
