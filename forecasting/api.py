"""The public functions. They check what they are given, then call the engine."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from forecasting.arrays import Floats
from forecasting.backtesting import rolling_origins
from forecasting.context import ESTIMATES, Context, Estimate
from forecasting.dating import dated_periods
from forecasting.effects.calendars import check_calendar
from forecasting.effects.given import EventList, Events, events_from
from forecasting.effects.known import NOTHING_KNOWN, Known
from forecasting.engine import check_request, forecast_series
from forecasting.frequency import Frequency
from forecasting.knowledge import Knowledge
from forecasting.result import Forecast

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Forecast", "backtest", "forecast", "forecast_frame"]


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
    drivers: Mapping[str, ArrayLike] | None = None,
    holidays: str = "",
    events: Events = (),
) -> Forecast:
    """Forecast one evenly spaced series, in which NaN is a missing value.

    `start`, the first value's date, lets daily and hourly series repeat what falls on fixed dates.
    `drivers` begin with the values and run on past them, with the plan. `holidays` is a calendar,
    such as "US". An event has a name and a start, and may have an end, a kind and an effect.
    """
    knowledge = Knowledge.from_text({name: str(value) for name, value in (stated or {}).items()})
    known = _known(len(_as_series(values)), start, drivers, holidays, events)
    return forecast_series(
        _as_series(values),
        horizon,
        _frequency(frequency),
        method=method,
        season_length=season_length,
        knowledge=knowledge,
        context=_context(_frequency(frequency), estimate, start, known),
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
    drivers: Mapping[str, ArrayLike] | None = None,
    holidays: str = "",
    events: Events = (),
) -> "pd.DataFrame":
    """Columns `origin` and `position`, both positions in `values`, `forecast` and `actual`."""
    import pandas as pd

    check_request(horizon, method)
    known = _known(len(_as_series(values)), start, drivers, holidays, events)
    trials = rolling_origins(
        _as_series(values),
        _frequency(frequency),
        horizon=horizon,
        origins=origins,
        methods=[method],
        season_length=season_length,
        context=_context(_frequency(frequency), estimate, start, known),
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
    hierarchy: str | None = None,
    bottom_up: bool = False,
    drivers: Sequence[str] = (),
    holidays: str = "",
    events: Events = (),
) -> "pd.DataFrame":
    """Forecast every series of a long frame, whose periods are dates or whole numbers.

    Young series borrow the season of those that share a value in a column of `attributes`, the
    first word of their name, or the frame.
    With a `hierarchy` of columns, such as "state/region,purpose", the series are reconciled unless
    `bottom_up`, and rows for the totals follow.
    With `drivers`, the rows after a series' last value are the plan. `events` may name columns of
    the frame, which narrow each to some series.
    A series that cannot be forecast is left out with a warning.
    """
    from forecasting.frames import LongFrame  # It imports pandas.

    check_request(horizon, method)
    if bottom_up and hierarchy is None:
        raise ValueError("bottom_up needs a hierarchy, which says what to add up.")
    every = _frequency(frequency)
    names = [drivers] if isinstance(drivers, str) else drivers
    known = names, holidays and check_calendar(holidays), events
    long = LongFrame(frame, every, series, period, value, attributes, hierarchy, *known)
    dataset = long.dataset(season_length, _context(every, estimate, None), borrows=borrow)
    if hierarchy is None:
        made = long.each_alone(dataset, horizon, method)
    else:
        made = long.added_up(dataset, horizon, method, bottom_up=bottom_up)
    for key, why in long.left_out:
        warnings.warn(f"Series {key!r} is left out. {why}", stacklevel=2)
    for caveat, keys in long.caveats.items():
        others = f" and {len(keys) - 1:,} more" * (len(keys) > 1)
        warnings.warn(f"{caveat} Series: {keys[0]!r}{others}.", stacklevel=2)
    for name in long.idle_events:
        warnings.warn(f"The event “{name}” touches no series.", stacklevel=2)
    return made


def _known(
    count: int,
    start: date | str | None,
    drivers: Mapping[str, ArrayLike] | None,
    holidays: str,
    events: Events,
) -> Known:
    if holidays and start is None:
        raise ValueError("Holidays need `start`, the first value's date.")
    given = {} if drivers is None else drivers
    columns = {str(name): _as_series(values) for name, values in given.items()}
    if short := [name for name, values in columns.items() if len(values) < count]:
        raise ValueError(
            f"The driver “{short[0]}” must cover the {count} values, and then the plan."
        )
    listed = EventList(events_from(events, is_dated=start is not None))
    listed.check([{}])
    return Known(columns, holidays and check_calendar(holidays), listed.of({}))


def _context(
    frequency: Frequency, estimate: str, start: date | str | None, known: Known = NOTHING_KNOWN
) -> Context:
    if estimate not in ESTIMATES:
        raise ValueError(f"There is no estimate “{estimate}”. Choose from {', '.join(ESTIMATES)}.")
    context = Context(estimate=Estimate(estimate), known=known)
    if start is None or not (frequency.is_short or frequency.weeks or known):
        return context
    if frequency.weeks:
        day = np.array([np.datetime64(str(start), "h")]).astype("M8[D]").astype(np.int64)
        period, starts = dated_periods(day, frequency)
        return replace(context, days_of=lambda at: starts(period[0] + at))
    if not frequency.is_short:
        month, months = np.datetime64(str(start), "h").astype("M8[M]"), 12 // frequency.year
        return replace(
            context, days_of=lambda at: (month + months * at).astype("M8[D]").astype(np.int64)
        )
    first = np.datetime64(str(start), "h").astype(np.int64)
    hours = {Frequency.WEEKLY: 168, Frequency.DAILY: 24}.get(frequency, 1)
    return replace(context, days_of=lambda at: (first + hours * at) // 24)


def _as_series(values: ArrayLike) -> Floats:
    array = np.asarray(values, dtype=float)
    if array.ndim != 1:
        raise ValueError(f"A series has one dimension, not {array.ndim}.")
    return array


def _frequency(name: str) -> Frequency:
    if name not in list(Frequency):
        raise ValueError(f"There is no frequency “{name}”. Choose from {', '.join(Frequency)}.")
    return Frequency(name)
