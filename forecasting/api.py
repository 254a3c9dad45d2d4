"""The public functions. They check what they are given, then call the engine."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from forecasting.arrays import Floats
from forecasting.backtesting import rolling_origins
from forecasting.borrowing.groups import Member, Pool, groups_of
from forecasting.context import ESTIMATES, Context, Estimate
from forecasting.engine import check_request, forecast_series
from forecasting.frequency import Frequency
from forecasting.knowledge import Knowledge
from forecasting.result import Forecast

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Forecast", "backtest", "forecast", "forecast_frame"]

_COLUMNS = ["series", "period", "forecast", "lo_80", "hi_80", "lo_95", "hi_95", "method"]
_PANDAS_PERIODS = dict(zip(Frequency, ("Y", "Q", "M", "W", "D", "h"), strict=True))


def forecast(
    values: ArrayLike,
    horizon: int,
    frequency: str,
    *,
    method: str = "auto",
    season_length: int | None = None,
    stated: Mapping[str, object] | None = None,
    estimate: str = "mean",
    start: date | str | None = None,
) -> Forecast:
    """Forecast one evenly spaced series, in which NaN is a missing value.

    `start`, the first value's date, lets daily and hourly series repeat what falls on fixed dates.
    """
    knowledge = Knowledge.from_text({name: str(value) for name, value in (stated or {}).items()})
    return forecast_series(
        _as_series(values),
        horizon,
        _frequency(frequency),
        method=method,
        season_length=season_length,
        knowledge=knowledge,
        context=_context(_frequency(frequency), estimate, start),
    )


def backtest(
    values: ArrayLike,
    horizon: int,
    frequency: str,
    *,
    origins: int = 1,
    method: str = "auto",
    season_length: int | None = None,
    estimate: str = "mean",
    start: date | str | None = None,
) -> "pd.DataFrame":
    """Columns `origin` and `position`, both positions in `values`, `forecast` and `actual`."""
    import pandas as pd

    check_request(horizon, method)
    trials = rolling_origins(
        _as_series(values),
        _frequency(frequency),
        horizon=horizon,
        origins=origins,
        methods=[method],
        season_length=season_length,
        context=_context(_frequency(frequency), estimate, start),
    )
    rows = [
        (trial.origin, trial.origin + step + 1, trial.forecasts[method][step], trial.actual[step])
        for trial in trials
        for step in range(horizon)
    ]
    return pd.DataFrame(rows, columns=["origin", "position", "forecast", "actual"])


def forecast_frame(
    frame: "pd.DataFrame",
    horizon: int,
    frequency: str,
    *,
    method: str = "auto",
    season_length: int | None = None,
    series: str = "series",
    period: str = "period",
    value: str = "value",
    estimate: str = "mean",
    attributes: Sequence[str] = (),
    borrow: bool = True,
) -> "pd.DataFrame":
    """Forecast every series of a long frame, whose periods are dates or whole numbers.

    Young series borrow the season of those that share a value in a column of `attributes`, the
    first word of their name, or the frame.
    A series that cannot be forecast is left out with a warning.
    """
    import pandas as pd

    check_request(horizon, method)
    if absent := [name for name in (series, period, value, *attributes) if name not in frame]:
        raise ValueError(f"The frame has no column “{absent[0]}”.")
    ordinals, to_periods = _ordinals(frame[period], _frequency(frequency))
    numbers = frame[value].to_numpy(dtype=float, na_value=np.nan)
    every = _frequency(frequency)
    shared = _context(every, estimate, None)
    if every.is_short and not pd.api.types.is_integer_dtype(frame[period]):
        shared = replace(shared, days_of=lambda at: to_periods(at).to_numpy("M8[D]").astype(int))
    members: dict[Any, Member] = {}
    for key, at in frame.groupby(series, sort=False, dropna=False).indices.items():
        if len(np.unique(ordinals[at])) < len(at):
            _leave_out(key, "It has more than one row for a period.")
            continue
        first = ordinals[at].min()
        values = np.full(ordinals[at].max() - first + 1, np.nan)
        values[ordinals[at] - first] = numbers[at]
        own = {name: str(frame[name].iloc[at[-1]]) for name in attributes}
        members[key] = Member(groups_of(str(key), own), int(first), values)
    pool = Pool(members.values())
    rows: list[tuple[Any, ...]] = []
    for key, member in members.items():
        lend = partial(pool.lend, member) if borrow else None
        context, last = (
            replace(shared, start=member.start, lend=lend),
            member.end,
        )
        try:
            made = forecast_series(
                member.values,
                horizon,
                every,
                method=method,
                season_length=season_length,
                context=context,
            )
        except ValueError as error:
            _leave_out(key, str(error))
            continue
        ahead = zip(made.point, made.lo_80, made.hi_80, made.lo_95, made.hi_95, strict=True)
        rows += [(key, last + step, *row, made.method) for step, row in enumerate(ahead, start=1)]
    result = pd.DataFrame(rows, columns=_COLUMNS)
    return result.assign(period=to_periods(result["period"].to_numpy(dtype=np.int64)))


def _leave_out(key: object, why: str) -> None:
    warnings.warn(f"Series {key!r} is left out. {why}", stacklevel=3)


def _context(frequency: Frequency, estimate: str, start: date | str | None) -> Context:
    if estimate not in ESTIMATES:
        raise ValueError(f"There is no estimate “{estimate}”. Choose from {', '.join(ESTIMATES)}.")
    if start is None or not frequency.is_short:
        return Context(estimate=Estimate(estimate))
    first = np.datetime64(str(start), "h").astype(np.int64)
    hours = {Frequency.WEEKLY: 168, Frequency.DAILY: 24}.get(frequency, 1)
    return Context(days_of=lambda at: (first + hours * at) // 24, estimate=Estimate(estimate))


def _ordinals(periods: "pd.Series[Any]", frequency: Frequency) -> tuple[Any, Any]:
    """Consecutive whole numbers for consecutive periods, and the function that turns them back."""
    import pandas as pd

    if periods.isna().any():
        raise ValueError("Some rows have no period.")
    if periods.empty or pd.api.types.is_integer_dtype(periods):
        return periods.to_numpy(dtype=np.int64), lambda ordinals: ordinals
    dates = pd.DatetimeIndex(periods).tz_localize(None)
    rule = _PANDAS_PERIODS[frequency]
    if frequency is Frequency.WEEKLY:  # Weeks start on the frame's own weekday.
        rule += "-" + (dates[0] - pd.Timedelta(days=1)).day_name()[:3].upper()
    return (
        dates.to_period(rule).astype("int64").to_numpy(),
        lambda ordinals: pd.PeriodIndex.from_ordinals(ordinals, freq=rule).start_time,
    )


def _as_series(values: ArrayLike) -> Floats:
    array = np.asarray(values, dtype=float)
    if array.ndim != 1:
        raise ValueError(f"A series has one dimension, not {array.ndim}.")
    return array


def _frequency(name: str) -> Frequency:
    if name not in list(Frequency):
        raise ValueError(f"There is no frequency “{name}”. Choose from {', '.join(Frequency)}.")
    return Frequency(name)
