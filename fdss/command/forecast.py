"""`fdss forecast`: forecast every series in a file."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial

import numpy as np

from fdss.command.batch import Batch, add_method_arguments, add_rules_argument
from fdss.command.files import add_file_arguments, read_input, write_output
from fdss.command.totals import Totals, add_hierarchy_arguments, totals_asked
from fdss.tables.reading import SeriesData
from fdss.tables.writing.writer import Block, PeriodTexts, Row
from forecasting.arrays import Floats
from forecasting.engine import forecast_prepared
from forecasting.features.detection import describe
from forecasting.hierarchy.stage import ENDED, forecast_across
from forecasting.preparation.demand import Demand
from forecasting.preparation.prepared import Prepared
from forecasting.result import Forecast
from scoring.scale import Scale

NUMBERS = ["forecast", "lo_80", "hi_80", "lo_95", "hi_95"]
STOCK_OUT = "The last zeros are taken for a stock-out; --set stockouts=false counts them as demand."
ENDING = "The last zeros are taken for an ending; --set ended=false forecasts the sales before."
SILENT = "No value for so long is taken for an ending, so the forecast is zero."


def add_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    add_method_arguments(parser)
    add_rules_argument(parser)
    add_hierarchy_arguments(parser)


def run(arguments: Namespace) -> None:
    batch = Batch(arguments, read_input(arguments))
    totals = totals_asked(arguments, batch)
    scale, periods = batch.scale_for(arguments.rules), PeriodTexts(batch.reading.timeline)
    header = ["series", "period", *NUMBERS, "method", "score", "label"]
    if totals:
        write_output(arguments, [*header, "level"], _added_up(arguments, totals, scale, periods))
    else:
        rows = batch.rows(partial(_rows, arguments, batch, scale, periods))
        write_output(arguments, header, rows)


def _rows(
    arguments: Namespace,
    batch: Batch,
    scale: Scale | None,
    periods: PeriodTexts,
    history: SeriesData,
) -> Iterator[Block]:
    series, horizon = batch.prepare(history), arguments.horizon
    scored = _scored(arguments, scale, series)
    made = forecast_prepared(series, horizon, arguments.method, with_components=False)
    _warn(batch, history, series, made)
    about = made.method, *scored
    yield Block([history.key], periods(history.end + 1, horizon), _numbers(made), about)


def _added_up(
    arguments: Namespace, totals: Totals, scale: Scale | None, periods: PeriodTexts
) -> Iterator[Block]:
    _, lines = totals.forecast(totals.last, partial(_own, arguments, scale))
    ahead = periods(totals.last + 1, arguments.horizon)
    for line in lines:
        about = line.forecast.method, *(line.about or (None, None)), line.level
        yield Block([line.history.key], ahead, _numbers(line.forecast), about)
    totals.batch.tell_warnings()


def _own(
    arguments: Namespace, scale: Scale | None, batch: Batch, history: SeriesData, silence: int
) -> tuple[Forecast, Row]:
    series = batch.prepare(history)
    made = forecast_across(silence, history.values, series, arguments.horizon, arguments.method)
    _warn(batch, history, series, made)
    return made, _scored(arguments, scale, series)


def _scored(arguments: Namespace, scale: Scale | None, series: Prepared) -> Row:
    score = arguments.rules.score(describe(series, arguments.rules.thresholds), scale)
    return score.points, str(score.label)


def _warn(batch: Batch, history: SeriesData, series: Prepared, made: Forecast) -> None:
    for caveat in (made.caveat, *made.assumed):
        batch.warn(history, caveat)
    if made.method == ENDED:
        batch.warn(history, SILENT)
    elif series.chance_of_resuming < 1 and len(series.dips):
        batch.warn(history, STOCK_OUT)
    elif series.demand is Demand.ENDED and series.filled.any() and not series.knowledge.ended:
        batch.warn(history, ENDING)


def _numbers(made: Forecast) -> Floats:
    return np.array([made.point, made.lo_80, made.hi_80, made.lo_95, made.hi_95]).T
