"""One global LightGBM through mlforecast, with its default settings. `effects.py` runs this.

It forecasts logs from lags, the calendar's features, the keys, and the same drivers and holidays.
"""

import json
import sys
import time

import numpy as np
import pandas as pd
from lightgbm import LGBMRegressor
from mlforecast import MLForecast
from mlforecast.lag_transforms import RollingMean

SETTINGS = {  # The step, lags, windows of rolling means, and features of the date.
    "daily": ("D", [1, 2, 3, 7, 14, 21, 28], [7, 28], ["dayofweek", "month", "dayofyear"]),
    "weekly": ("7D", [1, 2, 3, 4, 8], [4, 13], ["month"]),
    "monthly": ("MS", [1, 2, 3, 6, 12], [3, 12], ["month"]),
}


def without_gaps(table: pd.DataFrame, step: str, until: pd.Timestamp) -> pd.DataFrame:
    def filled(rows: pd.DataFrame) -> pd.DataFrame:
        periods = pd.date_range(rows["period"].min(), until, freq=step, name="period")
        return rows.set_index("period").reindex(periods).ffill().reset_index()

    return pd.concat(filled(rows) for _, rows in table.groupby("series"))


def main() -> None:
    path, keys, frequency, horizon, origins, holidays = json.load(sys.stdin)
    step, lags, windows, dates = SETTINGS[frequency]
    table = pd.read_csv(path, parse_dates=["period"], dtype={"series": str})
    last = pd.date_range(origins[-1], periods=horizon + 1, freq=step)[-1]
    table = without_gaps(table, step, last)
    if holidays:
        days, names = zip(*holidays, strict=True)
        days = pd.to_datetime(days, unit="D")
        if frequency == "monthly":
            counts = days.to_period("M").to_timestamp().value_counts()
            table["holidays"] = table["period"].map(counts).fillna(0)
        else:
            numbers = dict(zip(days, pd.factorize(pd.Series(names))[0] + 1, strict=True))
            table["holiday"] = table["period"].map(numbers).fillna(0)
            table["is_holiday"] = (table["holiday"] > 0).astype(int)
    table = table.astype(dict.fromkeys(keys, "category")).assign(value=np.log1p(table["value"]))
    made, start = [], time.process_time()
    for origin in origins:
        model = MLForecast(
            {"peer": LGBMRegressor(verbosity=-1, n_jobs=1, random_state=0)},
            freq=step,
            lags=lags,
            lag_transforms={1: [RollingMean(window) for window in windows]},
            date_features=dates,
        )
        seen = table[table["period"] <= origin]
        model.fit(seen, "series", "period", "value", static_features=keys)
        plan = table[table["period"] > origin].drop(columns=["value", *keys])
        plan = plan if plan.shape[1] > 2 else None
        made.append(model.predict(horizon, X_df=plan).assign(origin=origin))
    seconds = time.process_time() - start
    rows = pd.concat(made).astype({"period": str})
    json.dump([seconds, rows.assign(peer=np.expm1(rows["peer"])).to_dict("list")], sys.stdout)


if __name__ == "__main__":
    main()
