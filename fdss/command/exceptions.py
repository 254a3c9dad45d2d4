"""`fdss exceptions`: every series, ranked by how large a change is forecast for it."""

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial

from fdss.command.batch import Batch, add_batch_arguments, add_estimate_argument
from fdss.command.files import add_file_arguments, read_input, write_output
from fdss.errors import InputError
from fdss.tables.reading import History
from fdss.tables.writer import Row
from forecasting.engine import forecast_prepared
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


def run(arguments: Namespace) -> None:
    if not math.isfinite(arguments.threshold):
        raise InputError("--threshold takes a number of standard deviations, such as 1.65.")
    batch, direction = Batch(arguments, read_input(arguments)), Direction(arguments.direction)
    watch = Watch(Definition(arguments.definition), arguments.net_of_season, Rule(arguments.rule))

    def calm(row: Row) -> float:
        return math.inf if row[Z] is None else -direction.sign * float(row[Z])

    rows = batch.rows(partial(_rows, arguments, batch, watch))
    header = ["series", "last", "forecast", "z", "flagged"]
    ranked = sorted(rows, key=calm)
    write_output(arguments, header, ranked)


def _rows(arguments: Namespace, batch: Batch, watch: Watch, history: History) -> Iterator[Row]:
    series, direction = batch.prepare(history), Direction(arguments.direction)
    yardstick = Yardstick(series, watch)
    signal = signals_of(yardstick, forecast_prepared(series, STEPS))[direction, arguments.step]
    z = None if math.isnan(signal.severity) else direction.sign * signal.severity
    if z is None:
        batch.warn(history, "Too short or too even to say what a large change is; z is empty.")
    flagged = str(signal.severity >= arguments.threshold).lower()
    yield history.key, yardstick.last, signal.expected, z, flagged
