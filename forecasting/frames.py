"""From a long pandas frame to series, and from their forecasts back to a frame."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from forecasting.borrowing.groups import Member, Pool, groups_of
from forecasting.context import Context
from forecasting.engine import forecast_series
from forecasting.frequency import Frequency
from forecasting.hierarchy.dataset import Dataset
from forecasting.hierarchy.levels import BOTTOM, Hierarchy, distinct_names, level_name, totals_of
from forecasting.result import Forecast

_COLUMNS = ["series", "period", "forecast", "lo_80", "hi_80", "lo_95", "hi_95", "method"]
_PANDAS_PERIODS = dict(zip(Frequency, ("Y", "Q", "M", "W", "D", "h"), strict=True))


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
    ) -> None:
        if absent := [name for name in (series, period, value, *attributes) if name not in frame]:
            raise ValueError(f"The frame has no column “{absent[0]}”.")
        labels = [name for name in frame if isinstance(name, str) and name not in (period, value)]
        self._hierarchy = None if hierarchy is None else Hierarchy.parse(hierarchy).among(labels)
        self._frequency = frequency
        self._is_dated = not pd.api.types.is_integer_dtype(frame[period])
        ordinals, self._to_periods = _ordinals(frame[period], frequency)
        numbers = frame[value].to_numpy(dtype=float, na_value=np.nan)
        columns = self._hierarchy.columns if self._hierarchy else ()
        texts = {name: frame[name].astype(str).fillna("").to_numpy() for name in columns}
        self.left_out: list[tuple[Any, str]] = []
        self._members: dict[Any, Member] = {}
        self._places: list[dict[str, str]] = []
        for key, at in frame.groupby(series, sort=False, dropna=False).indices.items():
            if len(np.unique(ordinals[at])) < len(at):
                self.left_out.append((key, "It has more than one row for a period."))
                continue
            first = ordinals[at].min()
            values = np.full(ordinals[at].max() - first + 1, np.nan)
            values[ordinals[at] - first] = numbers[at]
            if self._hierarchy and not np.isfinite(values).any():
                self.left_out.append((key, "It has no values."))
                continue
            place = {name: cells[at[ordinals[at].argmax()]] for name, cells in texts.items()}
            own = {name: str(frame[name].iloc[at[-1]]) for name in attributes} | place
            self._members[key] = Member(groups_of(str(key), own), int(first), values)
            self._places.append(place)

    def dataset(self, season_length: int | None, context: Context, *, borrows: bool) -> Dataset:
        if self._frequency.is_short and self._is_dated:
            context = replace(
                context, days_of=lambda at: self._to_periods(at).to_numpy("M8[D]").astype(int)
            )
        totals = totals_of(self._hierarchy, self._places) if self._hierarchy else []
        members = list(self._members.values())
        return Dataset(members, totals, self._frequency, season_length, context, borrows)

    def each_alone(self, dataset: Dataset, horizon: int, method: str) -> pd.DataFrame:
        """Each series from its own last period."""
        pool = Pool(dataset.members)
        rows: list[tuple[Any, ...]] = []
        for key, member in self._members.items():
            lend = partial(pool.lend, member) if dataset.borrows else None
            try:
                made = forecast_series(
                    member.values,
                    horizon,
                    dataset.frequency,
                    method=method,
                    season_length=dataset.season_length,
                    context=replace(dataset.context, start=member.start, lend=lend),
                )
            except ValueError as error:
                self.left_out.append((key, str(error)))
            else:
                rows += _rows(key, member.end, made)
        return self._frame(rows, _COLUMNS)

    def added_up(
        self, dataset: Dataset, horizon: int, method: str, *, bottom_up: bool
    ) -> pd.DataFrame:
        """Every series and total from the last period that has a value."""
        ends = (one.start + np.flatnonzero(np.isfinite(one.values))[-1] for one in dataset.members)
        origin, keys = int(max(ends, default=0)), list(self._members)
        own, positions, failures = dataset.forecasts(origin, horizon, method)
        self.left_out += [(keys[at], why) for at, why in failures.items()]
        names = [*(keys[at] for at in positions), *distinct_names(own.totals, map(str, keys))]
        levels = [BOTTOM] * len(positions) + [level_name(total.level) for total in own.totals]
        lines = zip(names, own.added_up(bottom_up=bottom_up), levels, strict=True)
        rows = [(*row, level) for name, made, level in lines for row in _rows(name, origin, made)]
        return self._frame(rows, [*_COLUMNS, "level"])

    def _frame(self, rows: list[tuple[Any, ...]], columns: list[str]) -> pd.DataFrame:
        result = pd.DataFrame(rows, columns=columns)
        return result.assign(period=self._to_periods(result["period"].to_numpy(dtype=np.int64)))


def _rows(key: object, last: int, made: Forecast) -> Iterator[tuple[Any, ...]]:
    ahead = zip(made.point, made.lo_80, made.hi_80, made.lo_95, made.hi_95, strict=True)
    return ((key, last + step, *row, made.method) for step, row in enumerate(ahead, start=1))


def _ordinals(periods: "pd.Series[Any]", frequency: Frequency) -> tuple[Any, Any]:
    """Consecutive whole numbers for consecutive periods, and the function that turns them back."""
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
