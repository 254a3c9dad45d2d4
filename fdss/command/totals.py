"""`--hierarchy`: a file's totals, and forecasts that add up to them."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

from fdss.command.batch import Batch
from fdss.command.effects import attributes_of
from fdss.command.files import tell
from fdss.errors import InputError
from fdss.tables.reading import SeriesData
from fdss.tables.writing.writer import Row
from forecasting.arrays import Floats
from forecasting.borrowing.groups import Member
from forecasting.effects.totals import known_of_total, with_and_without
from forecasting.hierarchy.levels import (
    BOTTOM,
    Hierarchy,
    Total,
    distinct_names,
    level_name,
    totals_of,
)
from forecasting.hierarchy.stage import OwnForecasts, histories_of, narrowed, seen_at
from forecasting.result import Forecast

# Given a history and the silence since its end: its own forecast, and cells to go beside it.
Forecaster = Callable[[Batch, SeriesData, int], tuple[Forecast, Row]]


class Line(NamedTuple):
    history: SeriesData
    level: str
    forecast: Forecast
    about: Row


def add_hierarchy_arguments(parser: ArgumentParser, *, forecasts: bool = True) -> None:
    parser.add_argument(
        "--hierarchy",
        type=_hierarchy,
        metavar="A/B,C",
        help="add totals by these key or attribute columns: / nests and , crosses",
    )
    if forecasts:
        parser.add_argument(
            "--bottom-up", action="store_true", help="sum the series without reconciling them"
        )


def _hierarchy(text: str) -> Hierarchy:
    try:
        return Hierarchy.parse(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def totals_asked(arguments: Namespace, batch: Batch) -> "Totals | None":
    bottom_up = getattr(arguments, "bottom_up", False)
    if arguments.hierarchy is None:
        if bottom_up:
            raise InputError("--bottom-up needs --hierarchy, which says what to add up.")
        return None
    attributes = [attributes_of(one, batch.reading) for one in batch.reading.series]
    try:
        hierarchy = arguments.hierarchy.among(chain.from_iterable(attributes))
    except ValueError as error:
        raise InputError(f"--hierarchy: {error}") from None
    if batch.reading.precedent.percentages:
        tell("The values are percentages, whose totals may mean nothing.", warning=True)
    return Totals(batch, totals_of(hierarchy, attributes), bottom_up=bottom_up)


class Totals:
    def __init__(self, batch: Batch, totals: list[Total], *, bottom_up: bool) -> None:
        self.batch, self._totals, self._bottom_up = batch, totals, bottom_up
        self.last = max(one.end for one in batch.reading.series)
        names = distinct_names(totals, (one.key for one in batch.reading.series))
        self.named = dict(zip(names, totals, strict=True))
        self._names = {(total.level, total.values): name for name, total in self.named.items()}

    def histories(self) -> list[SeriesData]:
        """The series', then the totals'."""
        series = self.batch.reading.series
        sums = self._summed(self._totals, list(map(self.batch.member, series)), self.last)
        _pass_effects_up(self.batch, series, {}, zip(self._totals, sums, strict=True), self.last)
        return [*series, *sums]

    def rows(
        self, rows_for: Callable[[SeriesData], Iterable[Row]], histories: Sequence[SeriesData]
    ) -> Iterator[Row]:
        """Rows that begin with a name, each with its level added."""
        for row in self.batch.results(rows_for, histories):
            yield *row, self._level(row[0])
        self.batch.tell_warnings()

    def forecast(self, origin: int, forecaster: Forecaster) -> tuple[OwnForecasts, Iterator[Line]]:
        """From what was known at the origin. A series that fails is left out of its totals too."""
        whole = self.batch.reading.series
        cut = (replace(one, values=seen_at(origin, one.start, one.values)) for one in whole)
        batch = self.batch.knowing_only([one for one in cut if one.values.size])
        work = partial(_keyed, forecaster, batch, origin)
        made = dict(batch.results(work, batch.reading.series))
        series = [one for one in batch.reading.series if one.key in made]
        totals = narrowed(self._totals, [one.key in made for one in whole])
        members = list(map(batch.member, series))
        sums = self._summed(totals, members, origin)
        ahead = {key: forecast for key, (forecast, _) in made.items()}
        _pass_effects_up(batch, series, ahead, zip(totals, sums, strict=True), origin)
        made |= batch.results(work, sums)
        own = OwnForecasts(
            members,
            [made[one.key][0] for one in series],
            totals,
            list(map(batch.member, sums)),
            [made[one.key][0] if one.key in made else None for one in sums],
        )
        shown = zip([*series, *sums], own.added_up(bottom_up=self._bottom_up), strict=True)
        return own, (
            Line(one, self._level(one.key), forecast, made[one.key][1] if one.key in made else ())
            for one, forecast in shown
        )

    def _summed(self, totals: list[Total], series: list[Member], origin: int) -> list[SeriesData]:
        frequency = self.batch.reading.timeline.frequency
        sums = histories_of(totals, series, origin, frequency)
        return [
            SeriesData(
                self._names[total.level, total.values], total.attributes, one.start, one.values
            )
            for total, one in zip(totals, sums, strict=True)
        ]

    def _level(self, name: str) -> str:
        return level_name(self.named[name].level) if name in self.named else BOTTOM


def _pass_effects_up(
    batch: Batch,
    series: list[SeriesData],
    ahead: Mapping[str, Forecast],
    totals: Iterable[tuple[Total, SeriesData]],
    origin: int,
) -> None:
    if not batch.foresight.knows_any:
        return
    nets = dict(batch.results(partial(_net, batch), series))
    parts = []
    for one in series:
        net, made = nets.get(one.key, one.values), ahead.get(one.key)
        parts.append((one.start, with_and_without(one.values, net, one.start, origin, made)))
    stop = max((start + rows.shape[1] for start, rows in parts), default=0)
    for total, one in totals:
        own = (parts[at] for at in total.members)
        batch.known_of_totals[one.key] = known_of_total(own, one.start, stop - one.start)


def _net(batch: Batch, history: SeriesData) -> Iterator[tuple[str, Floats]]:
    yield history.key, batch.pool.net(batch.member(history))


def _keyed(
    forecaster: Forecaster, batch: Batch, origin: int, history: SeriesData
) -> Iterator[tuple[str, tuple[Forecast, Row]]]:
    yield history.key, forecaster(batch, history, origin - history.end)
