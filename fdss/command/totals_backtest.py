"""`fdss backtest --hierarchy`: all series from the same origins, and the errors by level."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial

import numpy as np

from fdss.command.batch import Batch
from fdss.command.files import tell
from fdss.command.totals import Totals
from fdss.tables.reading import SeriesData
from fdss.tables.writing.writer import Block, PeriodTexts, Row
from forecasting.arrays import Floats, window
from forecasting.hierarchy.comparison import Tallies, merged
from forecasting.hierarchy.levels import BOTTOM, level_name
from forecasting.hierarchy.stage import ENDED, forecast_across
from forecasting.result import Forecast


def rows_by_level(arguments: Namespace, totals: Totals) -> Iterator[Block]:
    reading, horizon = totals.batch.reading, arguments.horizon
    periods, last = PeriodTexts(reading.timeline), totals.last - horizon
    origins = range(min(one.start for one in reading.series), last + 1)[-arguments.origins :]
    season_length = reading.season_length or reading.timeline.frequency.season_length
    names = [*(one.key for one in reading.series), *totals.named]
    blocks: dict[str, list[Block]] = {name: [] for name in names}
    tallies = []
    for origin in origins:
        actuals = dict(zip(names, _actuals(totals, origin, horizon), strict=True))
        own, made = totals.forecast(origin, partial(_own, arguments))
        (seen, *ahead), of_series = periods(origin, horizon + 1), []
        for history, level, forecast, _ in made:
            numbers = np.array([forecast.point, actuals[history.key]]).T
            blocks[history.key].append(Block([history.key, seen], ahead, numbers, [level]))
            if history.key not in totals.named:
                of_series.append(actuals[history.key])
        if of_series:
            tallies.append(own.tally(np.array(of_series), season_length))
    for own_blocks in blocks.values():
        yield from own_blocks
    totals.batch.tell_warnings()
    if len(origins) < arguments.origins:
        tell(f"The file is too short for {arguments.origins} origins.", warning=True)
    _tell_errors(merged(tallies))


def _own(
    arguments: Namespace, batch: Batch, history: SeriesData, silence: int
) -> tuple[Forecast, Row]:
    method = arguments.method
    made = forecast_across(
        silence, history.values, batch.prepare(history), arguments.horizon, method
    )
    if made.method not in (method, ENDED):
        batch.warn(history, f"At some origins {made.method} stood in for {method}.")
    for caveat in made.assumed:
        batch.warn(history, f"At some origins: {caveat}")
    return made, ()


def _actuals(totals: Totals, origin: int, horizon: int) -> Iterator[Floats]:
    """The series', then the totals': the sum of what the file has, and missing if it has none."""
    series = totals.batch.reading.series
    actual = np.array([window(one.start, one.values, origin + 1, horizon) for one in series])
    yield from actual
    for total in totals.named.values():
        parts = actual[total.members]
        yield np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))


def _tell_errors(tallies: Tallies) -> None:
    for level, tally in tallies.items():
        if tally.count:
            name, (summed, reconciled) = BOTTOM if level is None else level_name(level), tally.mase
            tell(f"Mean MASE of {name}: {summed:.3f} bottom-up, {reconciled:.3f} reconciled.")
