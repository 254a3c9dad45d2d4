"""`fdss read`: show how a file is understood."""

from argparse import ArgumentParser, Namespace

from fdss.command.files import add_file_arguments, read_input, tell, write_output
from fdss.tables.writing.writer import PeriodTexts, cells_of


def add_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser)


def run(arguments: Namespace) -> None:
    reading = read_input(arguments)
    tell(f"{len(reading.series):,} {reading.timeline.frequency} series.")
    periods = PeriodTexts(reading.timeline)
    rows = (
        (one.key, period, value)
        for one in reading.series
        for period, value in zip(
            periods(one.start, len(one.values)), cells_of(one.values), strict=True
        )
    )
    write_output(arguments, ["series", "period", "value"], rows)
