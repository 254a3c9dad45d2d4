"""Forecasts and backtests of series that add up, in one process."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from forecasting.arrays import window
from forecasting.borrowing.groups import Member
from forecasting.context import ALONE, Context
from forecasting.effects.pool import LearningPool
from forecasting.effects.totals import known_of_total, with_and_without
from forecasting.frequency import Frequency
from forecasting.hierarchy.comparison import Tallies
from forecasting.hierarchy.levels import Total
from forecasting.hierarchy.stage import (
    OwnForecasts,
    forecast_across,
    histories_of,
    narrowed,
    seen_at,
)
from forecasting.preparation.prepared import prepare
from forecasting.result import Forecast


@dataclass(frozen=True)
class Dataset:
    members: Sequence[Member]
    totals: Sequence[Total]
    frequency: Frequency
    season_length: int | None = None
    context: Context = ALONE
    borrows: bool = True

    def forecasts(
        self, origin: int, horizon: int, method: str = "auto"
    ) -> tuple[OwnForecasts, list[int], dict[int, str]]:
        """With the positions of the series that were forecast, and why others failed.

        Nothing after the origin is seen, nor learned from.
        """
        cut = (replace(one, values=seen_at(origin, one.start, one.values)) for one in self.members)
        begun = {at: one for at, one in enumerate(cut) if one.values.size}
        pool = self.pool(begun.values())
        forecast = self._forecaster(pool, origin, horizon, method)
        made, failures = {}, {}
        for at, member in begun.items():
            try:
                made[at] = forecast(member)
            except (ValueError, ArithmeticError) as error:
                failures[at] = str(error)
        histories = [begun[at] for at in made]
        totals = narrowed(self.totals, [at in made for at in range(len(self.members))])
        sums = histories_of(totals, histories, origin, self.frequency)
        if any(one.known for one in histories):
            parts = [
                (one.start, with_and_without(one.values, pool.net(one), one.start, origin, own))
                for one, own in zip(histories, made.values(), strict=True)
            ]
            for at, (total, one) in enumerate(zip(totals, sums, strict=True)):
                own_parts, count = (
                    (parts[i] for i in total.members),
                    origin + 1 + horizon - one.start,
                )
                sums[at] = replace(one, known=known_of_total(own_parts, one.start, count))
        of_totals = [_unless_it_fails(forecast, one) for one in sums]
        own = OwnForecasts(histories, list(made.values()), totals, sums, of_totals)
        return own, list(made), failures

    def backtest(self, origins: Sequence[int], horizon: int) -> Iterator[Tallies]:
        """A tally for each origin at which some series had begun."""
        for origin in origins:
            own, positions, _ = self.forecasts(origin, horizon)
            whole = (self.members[at] for at in positions)
            if actual := [window(one.start, one.values, origin + 1, horizon) for one in whole]:
                length = self.season_length or self.frequency.season_length
                yield own.tally(np.array(actual), length)

    def pool(self, members: Iterable[Member]) -> LearningPool:
        length, borrows = self.season_length, self.borrows
        return LearningPool(members, self.frequency, length, self.context, borrows=borrows)

    def _forecaster(
        self, pool: LearningPool, origin: int, horizon: int, method: str
    ) -> Callable[[Member], Forecast]:
        def forecast(member: Member) -> Forecast:
            context = pool.context(member)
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
