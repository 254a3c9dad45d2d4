"""`fdss backtest`: forecasts from past origins, beside what happened."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from fdss.command.batch import Batch, add_method_arguments, add_rules_argument
from fdss.command.files import add_file_arguments, read_input, tell, whole_number, write_output
from fdss.errors import InputError
from fdss.tables.limits import MAX_PERIODS
from fdss.tables.reading import History
from fdss.tables.writer import PeriodTexts, Row, cells_of
from forecasting.backtesting import Trial, rolling_origins
from forecasting.engine import method_for
from scoring.scale import sample_of
from scoring.validation import check_label


def add_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    add_method_arguments(parser)
    add_rules_argument(parser, default=None)
    parser.add_argument("--origins", type=whole_number(MAX_PERIODS), required=True, metavar="K")


def run(arguments: Namespace) -> None:
    reading = read_input(arguments)
    batch = Batch(arguments, reading)
    periods = PeriodTexts(reading.timeline)
    method = arguments.method
    if (longest := max(len(one.values) for one in reading.series)) <= arguments.horizon:
        raise InputError(f"The longest series has {longest} periods. Give a shorter --horizon.")

    checked = {one.key for one in sample_of(reading.series)} if arguments.rules else set()
    last_trials: dict[str, Trial] = {}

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
            if history.key in checked:
                last_trials[history.key] = trial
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
    if arguments.rules:
        found = check_label(arguments.rules, list(last_trials.values()), method)
        tell(found.verdict or "There are too few series to check the label on.")
