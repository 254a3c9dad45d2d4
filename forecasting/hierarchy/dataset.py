"""Forecasts and backtests of series that add up, in one process."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from forecasting.arrays import Floats, window
from forecasting.borrowing.groups import Member, Pool
from forecasting.context import ALONE, Context
from forecasting.frequency import Frequency
from forecasting.hierarchy.comparison import Tallies, scale_of, tally_levels
from forecasting.hierarchy.levels import Total
from forecasting.hierarchy.stage import (
    forecast_across,
    histories_of,
    narrowed,
    reconciled_points,
    seen_at,
)
from forecasting.preparation.prepared import prepare
from forecasting.result import Forecast


@dataclass(frozen=True)
class OwnForecasts:
    """Every series and total forecast on its own, from one origin."""

    positions: list[int]  # Of the series that had begun and could be forecast.
    failures: dict[int, str]  # Why not, by position.
    histories: list[Member]
    series: list[Forecast]
    totals: list[Total]  # Of those series alone.
    total_histories: list[Member]
    of_totals: list[Forecast | None]


@dataclass(frozen=True)
class Dataset:
    members: Sequence[Member]
    totals: Sequence[Total]
    frequency: Frequency
    season_length: int | None = None
    context: Context = ALONE
    borrows: bool = True

    def forecasts(self, origin: int, horizon: int, method: str = "auto") -> OwnForecasts:
        """Nothing after the origin is seen, nor learned from."""
        cut = (replace(one, values=seen_at(origin, one.start, one.values)) for one in self.members)
        begun = {at: one for at, one in enumerate(cut) if one.values.size}
        forecast = self._forecaster(Pool(begun.values()), origin, horizon, method)
        made, failures = {}, {}
        for at, member in begun.items():
            try:
                made[at] = forecast(member)
            except (ValueError, ArithmeticError) as error:
                failures[at] = str(error)
        histories = [begun[at] for at in made]
        totals = narrowed(self.totals, [at in made for at in range(len(self.members))])
        sums = histories_of(totals, histories, origin, self.frequency)
        of_totals = [_unless_it_fails(forecast, one) for one in sums]
        series = list(made.values())
        return OwnForecasts(list(made), failures, histories, series, totals, sums, of_totals)

    def backtest(self, origins: Sequence[int], horizon: int) -> Iterator[Tallies]:
        """A tally for each origin at which some series had begun."""
        for origin in origins:
            if (own := self.forecasts(origin, horizon)).series:
                whole = (self.members[at] for at in own.positions)
                actual = [window(one.start, one.values, origin + 1, horizon) for one in whole]
                yield tally_levels(
                    actual=np.array(actual),
                    own=np.array([one.point for one in own.series]),
                    reconciled=reconciled_points(own.series, own.totals, own.of_totals),
                    scales=self._scales(own.histories),
                    totals=own.totals,
                    total_scales=self._scales(own.total_histories),
                )

    def _scales(self, histories: Sequence[Member]) -> Floats:
        length = self.season_length or self.frequency.season_length
        return np.array([scale_of(one.values, length) for one in histories])

    def _forecaster(
        self, pool: Pool, origin: int, horizon: int, method: str
    ) -> Callable[[Member], Forecast]:
        def forecast(member: Member) -> Forecast:
            lend = partial(pool.lend, member) if self.borrows else None
            context = replace(self.context, start=member.start, lend=lend)
            series = prepare(
                member.values, self.frequency, season_length=self.season_length, context=context
            )
            return forecast_across(origin - member.end, member.values, series, horizon, method)

        return forecast


def _unless_it_fails(forecast: Callable[[Member], Forecast], member: Member) -> Forecast | None:
    try:
        return forecast(member)
    except (ValueError, ArithmeticError):
        return None
