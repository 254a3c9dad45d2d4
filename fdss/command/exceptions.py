"""`fdss exceptions`: every series, ranked by how large a change is forecast for it."""

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from functools import partial

from fdss.command.batch import Batch, add_batch_arguments, add_estimate_argument
from fdss.command.files import add_file_arguments, read_input, write_output
from fdss.command.totals import add_hierarchy_arguments, totals_asked
from fdss.errors import InputError
from fdss.tables.reading import SeriesData
from fdss.tables.writing.writer import Row
from forecasting.arrays import Floats
from forecasting.engine import forecast_prepared
from forecasting.hierarchy.reconciliation import pulled
from forecasting.hierarchy.stage import forecast_across
from forecasting.knowledge import Direction
from forecasting.large_changes import (
    DEFAULT_THRESHOLD,
    STEPS,
    Definition,
    Rule,
    Watch,
    Yardstick,
    signals_of,
)
from forecasting.result import Forecast

Z = 3


def add_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    add = parser.add_argument
    add("--direction", choices=["down", "up"], default="down")
    add("--step", choices=[1, 2], type=int, default=1, help="periods ahead")
    add("--rule", choices=list(map(str, Rule)), default="min", help="any, most or all of three")
    add("--definition", choices=list(map(str, Definition)), default="relative")
    add("--net-of-season", action="store_true", help="take the seasonal pattern out first")
    add("--threshold", type=float, default=DEFAULT_THRESHOLD, metavar="Z", help="default: 1.28")
    add_batch_arguments(parser)
    add_estimate_argument(parser)
    add_hierarchy_arguments(parser)


def run(arguments: Namespace) -> None:
    if not math.isfinite(arguments.threshold):
        raise InputError("--threshold takes a number of standard deviations, such as 1.65.")
    batch, direction = Batch(arguments, read_input(arguments)), Direction(arguments.direction)
    watch = Watch(Definition(arguments.definition), arguments.net_of_season, Rule(arguments.rule))

    def calm(row: Row) -> float:
        return math.inf if row[Z] is None else -direction.sign * float(row[Z])

    header = ["series", "last", "forecast", "z", "flagged"]
    if totals := totals_asked(arguments, batch):
        lines = list(totals.forecast(totals.last, _own)[1])
        # A silent series is watched from its own end, which the totals do not cover.
        current = (line for line in lines if line.history.end == totals.last)
        points = {line.history.key: line.forecast.point for line in current}
        rows_for = partial(_rows, arguments, batch, watch, points)
        rows = totals.rows(rows_for, [line.history for line in lines])
        header.append("level")
    else:
        rows = batch.rows(partial(_rows, arguments, batch, watch, {}))
    ranked = sorted(rows, key=calm)
    write_output(arguments, header, ranked)


def _own(batch: Batch, history: SeriesData, silence: int) -> tuple[Forecast, Row]:
    return forecast_across(silence, history.values, batch.prepare(history), STEPS, "auto"), ()


def _rows(
    arguments: Namespace,
    batch: Batch,
    watch: Watch,
    points: Mapping[str, Floats],
    history: SeriesData,
) -> Iterator[Row]:
    series, direction = batch.prepare(history), Direction(arguments.direction)
    yardstick, made = Yardstick(series, watch), forecast_prepared(series, STEPS)
    for caveat in made.assumed:
        batch.warn(history, caveat)
    if history.key in points:
        made = pulled(made, points[history.key])
    signal = signals_of(yardstick, made)[direction, arguments.step]
    z = None if math.isnan(signal.severity) else direction.sign * signal.severity
    if z is None:
        batch.warn(history, "Too short or too even to say what a large change is; z is empty.")
    flagged = str(signal.severity >= arguments.threshold).lower()
    yield history.key, yardstick.last, signal.expected, z, flagged
