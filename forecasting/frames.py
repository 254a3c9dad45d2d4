"""From a long pandas frame to series, and from their forecasts back to a frame."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from forecasting.arrays import Floats, Ints
from forecasting.borrowing.groups import Member, groups_of
from forecasting.context import Context
from forecasting.dating import dated_periods
from forecasting.effects.given import EventList, Events, events_from
from forecasting.effects.known import Known
from forecasting.effects.learning import NO_DATES
from forecasting.engine import forecast_series
from forecasting.frequency import BASIC, Frequency
from forecasting.hierarchy.dataset import Dataset
from forecasting.hierarchy.levels import BOTTOM, Hierarchy, distinct_names, level_name, totals_of
from forecasting.result import Forecast

_COLUMNS = ["series", "period", "forecast", "lo_80", "hi_80", "lo_95", "hi_95", "method"]
_HOURS = {Frequency.WEEKLY: 168, Frequency.DAILY: 24, Frequency.HOURLY: 1}
_PANDAS_PERIODS = dict(zip(BASIC, ("Y", "Q", "M", "W", "D", "h"), strict=True))


class LongFrame:
    def __init__(
        self,
        frame: pd.DataFrame,
        frequency: Frequency,
        series: str,
        period: str,
        value: str,
        attributes: Sequence[str],
        hierarchy: str | None,
        drivers: Sequence[str] = (),
        holidays: str = "",
        events: Events = (),
    ) -> None:
        needed = series, period, value, *attributes, *drivers
        if absent := [name for name in needed if name not in frame]:
            raise ValueError(f"The frame has no column “{absent[0]}”.")
        labels = [name for name in frame if isinstance(name, str) and name not in (period, value)]
        self._hierarchy = None if hierarchy is None else Hierarchy.parse(hierarchy).among(labels)
        self._frequency = frequency
        self._is_dated = not pd.api.types.is_integer_dtype(frame[period])
        ordinals, self._to_periods = _ordinals(frame[period], frequency)
        numbers = frame[value].to_numpy(dtype=float, na_value=np.nan)
        if holidays and not (self._is_dated and frequency.year > 1):
            raise ValueError(NO_DATES)
        if value in drivers:
            raise ValueError(f"“{value}” is what is forecast, so it cannot be a driver.")
        planned = {name: _numbers(frame[name]) for name in drivers}
        listed = list(events_from(events, is_dated=self._is_dated))
        calendar, named = EventList(listed), []
        narrowing = {
            name: frame[name].to_numpy() for _, by in listed for name in by if name in frame
        }
        columns = self._hierarchy.columns if self._hierarchy else ()
        texts = {name: frame[name].astype(str).fillna("").to_numpy() for name in columns}
        described = {name: frame[name].array for name in attributes}
        self.left_out: list[tuple[Any, str]] = []
        self._members: dict[Any, Member] = {}
        self._places: list[dict[str, str]] = []
        for key, at in frame.groupby(series, sort=False, dropna=False).indices.items():
            if len(set(ordinals[at].tolist())) < len(at):
                self.left_out.append((key, "It has more than one row for a period."))
                continue
            first = ordinals[at].min()
            values = _placed(numbers[at], ordinals[at] - first)
            if drivers and np.isfinite(values).any():  # The rows after the last value are the plan.
                values = values[: np.flatnonzero(np.isfinite(values))[-1] + 1]
            if self._hierarchy and not np.isfinite(values).any():
                self.left_out.append((key, "It has no values."))
                continue
            place = {name: cells[at[ordinals[at].argmax()]] for name, cells in texts.items()}
            own = {name: str(cells[at[-1]]) for name, cells in described.items()} | place
            groups = groups_of(str(key), own)
            named.append(
                {"series": str(key)} | {n: str(one[at[0]]) for n, one in narrowing.items()}
            )
            plans = {name: _placed(one[at], ordinals[at] - first) for name, one in planned.items()}
            known = Known(plans, holidays, calendar.of(named[-1]), groups)
            self._members[key] = Member(groups, int(first), values, known)
            self._places.append(place)
        self.caveats: dict[str, list[Any]] = defaultdict(
            list
        )  # On known effects, with their series.
        self.idle_events = calendar.check(named) if listed else []

    def dataset(self, season_length: int | None, context: Context, *, borrows: bool) -> Dataset:
        goes_by_days = self._frequency.is_short or self._frequency.weeks
        if self._is_dated and (goes_by_days or any(one.known for one in self._members.values())):
            context = replace(context, days_of=self._days_of)
        totals = totals_of(self._hierarchy, self._places) if self._hierarchy else []
        members = list(self._members.values())
        return Dataset(members, totals, self._frequency, season_length, context, borrows)

    def each_alone(self, dataset: Dataset, horizon: int, method: str) -> pd.DataFrame:
        """Each series from its own last period."""
        pool = dataset.pool(dataset.members)
        rows: list[tuple[Any, ...]] = []
        for key, member in self._members.items():
            try:
                made = forecast_series(
                    member.values,
                    horizon,
                    dataset.frequency,
                    method=method,
                    season_length=dataset.season_length,
                    context=pool.context(member),
                )
            except ValueError as error:
                self.left_out.append((key, str(error)))
            else:
                rows += _rows(key, member.end, made)
                self._note(key, made)
        return self._frame(rows, _COLUMNS)

    def added_up(
        self, dataset: Dataset, horizon: int, method: str, *, bottom_up: bool
    ) -> pd.DataFrame:
        """Every series and total from the last period that has a value."""
        ends = (one.start + np.flatnonzero(np.isfinite(one.values))[-1] for one in dataset.members)
        origin, keys = int(max(ends, default=0)), list(self._members)
        own, positions, failures = dataset.forecasts(origin, horizon, method)
        self.left_out += [(keys[at], why) for at, why in failures.items()]
        for at, made in zip(positions, own.series, strict=True):
            self._note(keys[at], made)
        names = [*(keys[at] for at in positions), *distinct_names(own.totals, map(str, keys))]
        levels = [BOTTOM] * len(positions) + [level_name(total.level) for total in own.totals]
        lines = zip(names, own.added_up(bottom_up=bottom_up), levels, strict=True)
        rows = [(*row, level) for name, made, level in lines for row in _rows(name, origin, made)]
        return self._frame(rows, [*_COLUMNS, "level"])

    def _days_of(self, periods: Ints) -> Ints:
        """Without pandas where periods are of one length, since every series asks several times."""
        hours = _HOURS.get(self._frequency)
        if hours is None:
            return np.asarray(self._to_periods(periods).to_numpy("M8[D]"), dtype=np.int64)
        return (self._first_hour + hours * periods) // 24

    @cached_property
    def _first_hour(self) -> int:
        return int(self._to_periods(np.zeros(1, np.int64)).to_numpy("M8[h]").astype(np.int64)[0])

    def _note(self, key: object, made: Forecast) -> None:
        for caveat in made.assumed:
            self.caveats[caveat].append(key)

    def _frame(self, rows: list[tuple[Any, ...]], columns: list[str]) -> pd.DataFrame:
        result = pd.DataFrame(rows, columns=columns)
        return result.assign(period=self._to_periods(result["period"].to_numpy(dtype=np.int64)))


def _placed(numbers: Floats, positions: Ints) -> Floats:
    values = np.full(positions.max() + 1, np.nan)
    values[positions] = numbers
    return values


def _numbers(column: "pd.Series[Any]") -> Floats:
    try:
        return column.to_numpy(dtype=float, na_value=np.nan)
    except (ValueError, TypeError):
        raise ValueError(f"The driver “{column.name}” must hold numbers.") from None


def _rows(key: object, last: int, made: Forecast) -> Iterator[tuple[Any, ...]]:
    ahead = np.array([made.point, made.lo_80, made.hi_80, made.lo_95, made.hi_95]).T.tolist()
    return ((key, last + step, *row, made.method) for step, row in enumerate(ahead, start=1))


def _ordinals(periods: "pd.Series[Any]", frequency: Frequency) -> tuple[Any, Any]:
    """Consecutive whole numbers for consecutive periods, and the function that turns them back."""
    if periods.isna().any():
        raise ValueError("Some rows have no period.")
    if periods.empty or pd.api.types.is_integer_dtype(periods):
        return periods.to_numpy(dtype=np.int64), lambda ordinals: ordinals
    dates = pd.DatetimeIndex(periods).tz_localize(None)
    if frequency not in BASIC:
        numbers, starts = dated_periods(dates.to_numpy("M8[D]").astype(np.int64), frequency)
        return numbers, lambda ordinals: pd.to_datetime(starts(ordinals), unit="D")
    rule = _PANDAS_PERIODS[frequency]
    if frequency is Frequency.WEEKLY:  # Weeks start on the frame's own weekday.
        rule += "-" + (dates[0] - pd.Timedelta(days=1)).day_name()[:3].upper()
    return (
        dates.to_period(rule).astype("int64").to_numpy(),
        lambda ordinals: pd.PeriodIndex.from_ordinals(ordinals, freq=rule).start_time,
    )
