"""`fdss score`: features and complexity."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial

from fdss.command.batch import Batch, add_batch_arguments, add_rules_argument
from fdss.command.files import add_file_arguments, read_input, write_output
from fdss.command.totals import add_hierarchy_arguments, totals_asked
from fdss.tables.reading import SeriesData
from fdss.tables.writing.writer import Row
from forecasting.features.detection import describe
from forecasting.knowledge import FEATURES
from scoring.rules import RuleSet
from scoring.scale import Scale

COLUMNS = [*FEATURES, "intermittent", "quiet", "usual_error"]


def add_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    add_batch_arguments(parser)
    add_rules_argument(parser)
    add_hierarchy_arguments(parser, forecasts=False)


def run(arguments: Namespace) -> None:
    batch = Batch(arguments, read_input(arguments))
    totals = totals_asked(arguments, batch)
    rows_for = partial(_rows, batch, arguments.rules, batch.scale_for(arguments.rules))
    header = ["series", "score", "label", "rules", *COLUMNS]
    if totals:
        write_output(arguments, [*header, "level"], totals.rows(rows_for, totals.histories()))
    else:
        write_output(arguments, header, batch.rows(rows_for))


def _rows(
    batch: Batch, rule_set: RuleSet, scale: Scale | None, history: SeriesData
) -> Iterator[Row]:
    features = describe(batch.prepare(history), rule_set.thresholds)
    score = rule_set.score(features, scale)
    rules = " ".join(str(rule.number) for rule in score.fired)
    values = (getattr(features, name) for name in COLUMNS)
    cells = (str(value).lower() if isinstance(value, bool) else value for value in values)
    yield history.key, score.points, score.label, rules, *cells
