"""`fdss forecast`: forecast every series in a file."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from fdss.command.batch import Batch, add_method_arguments, add_rules_argument
from fdss.command.files import add_file_arguments, read_input, write_output
from fdss.tables.reading import History
from fdss.tables.writer import PeriodTexts, Row
from forecasting.engine import forecast_prepared
from forecasting.features.detection import describe

NUMBERS = ["forecast", "lo_80", "hi_80", "lo_95", "hi_95"]


def add_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    add_method_arguments(parser)
    add_rules_argument(parser)


def run(arguments: Namespace) -> None:
    batch = Batch(arguments, read_input(arguments))
    rules, scale = arguments.rules, batch.scale_for(arguments.rules)
    periods = PeriodTexts(batch.reading.timeline)

    def rows_for(history: History) -> Iterator[Row]:
        series = batch.prepare(history)
        score = rules.score(describe(series, rules.thresholds), scale)
        made = forecast_prepared(series, arguments.horizon, arguments.method)
        batch.warn(history, made.caveat)
        numbers = (made.point, made.lo_80, made.hi_80, made.lo_95, made.hi_95)
        columns = periods(history.end + 1, arguments.horizon), *(one.tolist() for one in numbers)
        about = (made.method, score.points, score.label)
        return ((history.key, *row, *about) for row in zip(*columns, strict=True))

    header = ["series", "period", *NUMBERS, "method", "score", "label"]
    write_output(arguments, header, batch.rows(rows_for))
