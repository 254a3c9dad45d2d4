"""`fdss backtest`: forecasts from past origins, beside what happened."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from fdss.command.batch import Batch, add_method_arguments
from fdss.command.files import add_file_arguments, read_input, whole_number, write_output
from fdss.errors import InputError
from fdss.tables.limits import MAX_PERIODS
from fdss.tables.reading import History
from fdss.tables.writer import PeriodTexts, Row, cells_of
from forecasting.backtesting import rolling_origins
from forecasting.engine import method_for


def add_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    add_method_arguments(parser)
    parser.add_argument("--origins", type=whole_number(MAX_PERIODS), required=True, metavar="K")


def run(arguments: Namespace) -> None:
    reading = read_input(arguments)
    batch = Batch(arguments, reading)
    periods = PeriodTexts(reading.timeline)
    method = arguments.method
    if (longest := max(len(one.values) for one in reading.series)) <= arguments.horizon:
        raise InputError(f"The longest series has {longest} periods. Give a shorter --horizon.")

    def rows_for(history: History) -> Iterator[Row]:
        trials = rolling_origins(
            history.values,
            reading.timeline.frequency,
            horizon=arguments.horizon,
            origins=arguments.origins,
            methods=[method],
            season_length=reading.season_length,
            knowledge=batch.knowledge(history),
        )
        count, stand_ins = 0, set()
        for trial in trials:
            count += 1
            stand_ins.add(method_for(trial.series, method).name)
            origin, *ahead = periods(history.start + trial.origin, arguments.horizon + 1)
            for row in zip(
                ahead, trial.forecasts[method].tolist(), cells_of(trial.actual), strict=True
            ):
                yield history.key, origin, *row
        if count < arguments.origins:
            batch.warn(history, f"Too short for {arguments.origins} origins, so there are fewer.")
        for name in stand_ins - {method}:
            batch.warn(history, f"At some origins {name} stood in for {method}.")

    header = ["series", "origin", "period", "forecast", "actual"]
    write_output(arguments, header, batch.rows(rows_for))
