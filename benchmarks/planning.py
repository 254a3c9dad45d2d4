"""Young series, sparse daily demand and intervals, on the planning files.

FDSS_REFERENCE_DATA names the folder that holds `planning/`. Every forecast sees only the periods up
to its origin, and stands beside two rules of thumb: last year's values, and the last value.
"""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

import forecasting

KEYS = {
    "australian_retail": ["state", "industry"],
    "dell_launches": ["sku"],
    "orange_juice": ["store", "brand"],
    "pasta": ["brand", "item"],
    "tourism": ["state", "region", "purpose"],
    "us_births": ["country"],
    "victoria_electricity": ["state"],
}
RULES = ["forecast", "last year", "last value"]


def read(name: str) -> pd.DataFrame:
    path = Path(os.environ["FDSS_REFERENCE_DATA"]) / "planning" / f"{name}.csv"
    table = pd.read_csv(path, parse_dates=["period"])
    series = table[KEYS[name]].astype(str).agg(" / ".join, axis=1)
    return table.assign(series=series)[["series", *KEYS[name], "period", "value"]]


def in_weeks(table: pd.DataFrame) -> pd.DataFrame:
    weeks = pd.Grouper(key="period", freq="W-WED")
    return table.groupby(["series", "brand", "item", weeks])["value"].sum().reset_index()


def trial(
    table: pd.DataFrame, seen: pd.DataFrame, horizon: int, frequency: str, **settings: object
) -> pd.DataFrame:
    """The forecasts from `seen` that have an actual in `table`, beside the rules of thumb."""
    attributes = list(table.columns[1:-2])
    made = forecasting.forecast_frame(seen, horizon, frequency, attributes=attributes, **settings)
    made = made[made["period"] > seen["period"].max()].merge(table[["series", "period", "value"]])
    made["last value"] = made["series"].map(seen.groupby("series")["value"].last())
    step = pd.DateOffset(days=364) if frequency in ("weekly", "daily") else pd.DateOffset(years=1)
    before = seen.assign(period=seen["period"] + step).rename(columns={"value": "last year"})
    made = made.merge(before[["series", "period", "last year"]], how="left")
    return made.fillna({"last year": made["last value"]})


def wape(name: str, trials: Sequence[pd.DataFrame]) -> None:
    made = pd.concat(trials)
    errors = made[RULES].sub(made["value"], axis=0).abs().sum() / made["value"].sum()
    print(f"{name}, WAPE:", ", ".join(f"{rule} {error:.2%}" for rule, error in errors.items()))


def young_series() -> None:
    retail = read("australian_retail")
    fifth = retail["series"].isin(retail["series"].unique()[::5])
    short, mixed, alone = [], [], []
    for origin in map(pd.Timestamp, ("2017-06-01", "2017-12-01")):
        seen = retail["period"] <= origin
        recent = retail["period"] > origin - pd.DateOffset(months=14)
        short.append(trial(retail, retail[seen & recent], 12, "monthly"))
        alone.append(trial(retail, retail[seen & recent], 12, "monthly", borrow=False))
        recent = retail["period"] > origin - pd.DateOffset(months=6)
        made = trial(retail, retail[seen & (recent | ~fifth)], 12, "monthly")
        mixed.append(made[made["series"].isin(retail["series"][fifth])])
    wape("retail, 14 months", short)
    wape("retail, 14 months, no borrowing", alone)
    wape("retail, every fifth with 6 months", mixed)
    dell, launches = read("dell_launches"), []
    for origin in ("2014-01-04", "2014-04-05", "2014-10-04", "2015-04-04"):
        seen = dell[dell["period"] <= origin]
        ages = seen.groupby("series")["period"].agg(["size", "max"])
        young = ages.index[ages["size"].between(3, 12) & (ages["max"] == origin)]
        made = trial(dell, seen, 13, "weekly")
        launches.append(made[made["series"].isin(young)])
    wape("launches, 3 to 12 weeks old", launches)


def windows(table: pd.DataFrame, days: int, count: int) -> Iterator[pd.DataFrame]:
    """What was known before each of the last windows."""
    for back in range(count, 0, -1):
        yield table[table["period"] <= table["period"].max() - pd.Timedelta(days=back * days)]


def sparse_demand() -> None:
    pasta = read("pasta")
    for table, frequency, horizon, days in (
        (pasta, "daily", 28, 28),
        (in_weeks(pasta), "weekly", 13, 91),
    ):
        scores = []
        for seen in windows(table, days, 10):
            wide = seen.pivot(index="period", columns="series", values="value")
            scale = (wide - wide.shift(7, freq="D")).abs().mean()
            made = trial(table, seen, horizon, frequency, estimate="median")
            errors = made[RULES].sub(made["value"], axis=0).abs().groupby(made["series"]).mean()
            scores.append(errors.div(scale, axis=0).mean())
        means = pd.DataFrame(scores).mean().items()
        print(f"pasta, {frequency}, MASE:", ", ".join(f"{k} {v:.3f}" for k, v in means))


def interval_cases() -> Iterator[tuple[str, pd.DataFrame, str, int, int]]:
    """A name, the table, its frequency, the horizon and the number of windows."""
    pasta = read("pasta")
    yield "orange juice", read("orange_juice"), "weekly", 8, 4
    yield "launches", read("dell_launches"), "weekly", 13, 12
    yield "pasta in weeks", in_weeks(pasta), "weekly", 13, 8
    yield "pasta", pasta, "daily", 28, 10
    yield "births", read("us_births"), "daily", 28, 52
    yield "electricity", read("victoria_electricity"), "daily", 28, 20


def intervals() -> None:
    for name, table, frequency, horizon, count in interval_cases():
        days = horizon * (7 if frequency == "weekly" else 1)
        trials = [trial(table, seen, horizon, frequency) for seen in windows(table, days, count)]
        made = pd.concat(trials)
        actual = made["value"]
        inside = [actual.between(made[f"lo_{n}"], made[f"hi_{n}"]).mean() for n in (80, 95)]
        above, total = (actual > made["hi_80"]).mean(), made["forecast"].sum() / actual.sum() - 1
        print(
            f"{name}: {inside[0]:.1%} in the 80% interval, {above:.1%} above it, "
            f"{inside[1]:.1%} in the 95%; the sum is off by {total:+.1%}"
        )
        wape(f"  {name}", trials)


def sums() -> None:
    tourism = read("tourism")
    seen = tourism[tourism["period"] <= tourism["period"].max() - pd.DateOffset(years=2)]
    for estimate in ("mean", "median"):
        made = trial(tourism, seen, 8, "quarterly", estimate=estimate)
        off = (made[RULES].sum() / made["value"].sum() - 1).items()
        print(f"tourism's sum, {estimate}:", ", ".join(f"{k} {v:+.1%}" for k, v in off))


if __name__ == "__main__":
    young_series()
    sparse_demand()
    intervals()
    sums()
