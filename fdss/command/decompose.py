"""`fdss decompose`: a total forecast directly, and as volume × rate."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum

from fdss.command.files import add_file_arguments, read_input, tell, whole_number, write_output
from fdss.errors import InputError
from fdss.tables.lists.pairs import aligned
from fdss.tables.parsing.periods import period_named
from fdss.tables.reading import Reading, SeriesData, quoted, some_of
from fdss.tables.writing.writer import PeriodTexts
from forecasting.context import MAX_HORIZON
from forecasting.decomposition import FEWEST, decompose
from forecasting.decomposition_wording import CAUTION, Names, reasons
from forecasting.knowledge import CausalForces, Form, Knowledge


def add_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    add = parser.add_argument
    add("--total", required=True, metavar="COL", help="the series to forecast")
    add("--by", required=True, metavar="COL", help="the volume that it is divided by")
    add(
        "--forces",
        required=True,
        type=_pair(CausalForces),
        metavar="BY,RATE",
        help="such as growth,decay",
    )
    add("--forms", type=_pair(Form), default=[None, None], metavar="BY,RATE")
    add("--horizon", required=True, type=whole_number(MAX_HORIZON), metavar="N")
    add("--until", metavar="PERIOD", help="use the history up to this period only")


def run(arguments: Namespace) -> None:
    arguments.subtotals = arguments.subtotals or "keep"  # The total is one of the two columns.
    reading = read_input(arguments)
    timeline = reading.timeline
    total, by = _named(reading, arguments.total), _named(reading, arguments.by)
    if total is by:
        raise InputError("--total and --by name the same series.")
    if arguments.until:
        count = period_named(arguments.until, timeline) + 1 - total.start
        total = replace(total, values=total.values[: max(count, 1)])
    if by.start > total.start:
        tell(f"Only the periods from {timeline.name(by.start)}, which both have, are used.")
    volume, rate = (
        Knowledge(forces, functional_form=form)
        for forces, form in zip(arguments.forces, arguments.forms, strict=True)
    )
    made = decompose(
        *aligned(total, by, timeline, fewest=FEWEST),
        timeline.frequency,
        horizon=arguments.horizon,
        stated=(volume, rate),
        season_length=reading.season_length,
    )
    said = reasons(made, Names.of_rate(quoted(total.key), quoted(by.key)))
    print(f"Verdict: {made.verdict}.", *said, CAUTION, sep="\n", file=sys.stderr)
    periods = PeriodTexts(timeline)(total.end + 1, arguments.horizon)
    rows = zip(periods, made.direct.tolist(), made.recomposed.tolist(), strict=True)
    write_output(arguments, ["period", "direct", "recomposed"], rows)


def _named(reading: Reading, name: str) -> SeriesData:
    for history in reading.series:
        if history.key.casefold() == name.casefold():
            return history
    keys = [quoted(history.key) for history in reading.series]
    raise InputError(f"There is no series {quoted(name)}. There is {some_of(keys)}.")


def _pair(kind: type[StrEnum]) -> Callable[[str], list[StrEnum]]:
    def parse(text: str) -> list[StrEnum]:
        words = [word.strip().lower() for word in text.split(",")]
        if len(words) != 2 or not set(words) <= set(kind):
            raise ArgumentTypeError(f"takes two of {', '.join(kind)}, with a comma between")
        return [kind(word) for word in words]

    return parse
