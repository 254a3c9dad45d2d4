"""`fdss backtest`: forecasts from past origins, beside what happened."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from fdss.command.batch import Batch, add_method_arguments, add_rules_argument
from fdss.command.files import add_file_arguments, read_input, tell, whole_number, write_output
from fdss.command.totals import add_hierarchy_arguments, totals_asked
from fdss.command.totals_backtest import rows_by_level
from fdss.errors import InputError
from fdss.tables.limits import MAX_PERIODS
from fdss.tables.reading import SeriesData
from fdss.tables.writing.writer import Block, PeriodTexts
from forecasting.backtesting import Trial, rolling_origins
from forecasting.engine import method_for
from scoring.scale import sample_of
from scoring.validation import check_label


def add_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    add_method_arguments(parser)
    add_rules_argument(parser, default=None)
    parser.add_argument("--origins", type=whole_number(MAX_PERIODS), required=True, metavar="K")
    add_hierarchy_arguments(parser)


def run(arguments: Namespace) -> None:
    reading = read_input(arguments)
    batch = Batch(arguments, reading)
    if (longest := max(len(one.values) for one in reading.series)) <= arguments.horizon:
        raise InputError(f"The longest series has {longest} periods. Give a shorter --horizon.")
    header = ["series", "origin", "period", "forecast", "actual"]
    if totals := totals_asked(arguments, batch):
        write_output(arguments, [*header, "level"], rows_by_level(arguments, totals))
    else:
        rows = batch.rows(partial(_rows, arguments, batch, PeriodTexts(reading.timeline)))
        write_output(arguments, header, rows)
    if arguments.rules:
        last_trials: list[Trial] = []
        for history in sample_of(reading.series):
            with suppress(ValueError, ArithmeticError):  # It has been reported.
                last_trials += _trials(arguments, batch, history, origins=1)
        found = check_label(arguments.rules, last_trials, arguments.method)
        tell(found.verdict or "There are too few series to check the label on.")


def _trials(
    arguments: Namespace, batch: Batch, history: SeriesData, origins: int
) -> Iterator[Trial]:
    return rolling_origins(
        history.values,
        batch.reading.timeline.frequency,
        horizon=arguments.horizon,
        origins=origins,
        methods=[arguments.method],
        season_length=batch.reading.season_length,
        knowledge=batch.knowledge(history),
        context=batch.context(history),
    )


def _rows(
    arguments: Namespace, batch: Batch, periods: PeriodTexts, history: SeriesData
) -> Iterator[Block]:
    method, count, stand_ins = arguments.method, 0, set()
    for trial in _trials(arguments, batch, history, arguments.origins):
        count += 1
        stand_ins.add(method_for(trial.series, method).name)
        effects = trial.series.effects
        for caveat in effects.caveats(arguments.horizon) if effects else ():
            batch.warn(history, f"At some origins: {caveat}")
        origin, *ahead = periods(history.start + trial.origin, arguments.horizon + 1)
        yield Block(
            [history.key, origin], ahead, np.array([trial.forecasts[method], trial.actual]).T
        )
    if count < arguments.origins:
        batch.warn(history, f"Too short for {arguments.origins} origins, so there are fewer.")
    for name in stand_ins - {method}:
        batch.warn(history, f"At some origins {name} stood in for {method}.")
