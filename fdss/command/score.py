"""`fdss score`: features and complexity."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from fdss.command.batch import Batch, add_set_argument
from fdss.command.files import add_file_arguments, read_input, write_output
from fdss.tables.reading import History
from fdss.tables.writer import Row
from forecasting.features.detection import describe
from forecasting.knowledge import FEATURES
from scoring.paper import PAPER_RULES

COLUMNS = [*FEATURES, "intermittent"]


def add_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    add_set_argument(parser)


def run(arguments: Namespace) -> None:
    batch = Batch(arguments, read_input(arguments))

    def rows_for(history: History) -> Iterator[Row]:
        features = describe(batch.prepare(history))
        score = PAPER_RULES.score(features)
        rules = " ".join(str(rule.number) for rule in score.fired)
        values = (getattr(features, name) for name in COLUMNS)
        cells = (str(value).lower() if isinstance(value, bool) else value for value in values)
        yield history.key, score.points, score.label, rules, *cells

    write_output(arguments, ["series", "score", "label", "rules", *COLUMNS], batch.rows(rows_for))
