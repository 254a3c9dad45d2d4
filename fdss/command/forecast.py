"""`fdss forecast`: forecast every series in a file."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial

import numpy as np

from fdss.command.batch import Batch, add_method_arguments, add_rules_argument
from fdss.command.files import add_file_arguments, read_input, write_output
from fdss.tables.reading import History
from fdss.tables.writer import Block, PeriodTexts
from forecasting.engine import forecast_prepared
from forecasting.features.detection import describe
from forecasting.preparation.demand import Demand
from scoring.scale import Scale

NUMBERS = ["forecast", "lo_80", "hi_80", "lo_95", "hi_95"]
STOCK_OUT = "The last zeros are taken for a stock-out; --set stockouts=false counts them as demand."
ENDING = "The last zeros are taken for an ending; --set ended=false forecasts the sales before."


def add_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    add_method_arguments(parser)
    add_rules_argument(parser)


def run(arguments: Namespace) -> None:
    batch = Batch(arguments, read_input(arguments))
    scale, periods = batch.scale_for(arguments.rules), PeriodTexts(batch.reading.timeline)
    header = ["series", "period", *NUMBERS, "method", "score", "label"]
    write_output(arguments, header, batch.rows(partial(_rows, arguments, batch, scale, periods)))


def _rows(
    arguments: Namespace, batch: Batch, scale: Scale | None, periods: PeriodTexts, history: History
) -> Iterator[Block]:
    series, rules, horizon = batch.prepare(history), arguments.rules, arguments.horizon
    score = rules.score(describe(series, rules.thresholds), scale)
    made = forecast_prepared(series, horizon, arguments.method, with_components=False)
    batch.warn(history, made.caveat)
    if series.chance_of_resuming < 1 and len(series.dips):
        batch.warn(history, STOCK_OUT)
    elif series.demand is Demand.ENDED and series.filled.any() and not series.knowledge.ended:
        batch.warn(history, ENDING)
    numbers = np.array([made.point, made.lo_80, made.hi_80, made.lo_95, made.hi_95]).T
    about = made.method, score.points, str(score.label)
    yield Block([history.key], periods(history.end + 1, horizon), numbers, about)
