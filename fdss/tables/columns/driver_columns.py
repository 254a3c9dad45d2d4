"""Columns that are known ahead, such as a price: which they are, and the numbers in them."""

from collections.abc import Sequence

import numpy as np

from fdss.tables.columns import headings
from fdss.tables.columns.known_columns import columns_named
from fdss.tables.errors import ReadError
from fdss.tables.finding.table import Column, Table
from fdss.tables.limits import MAX_DRIVERS, MAX_NAME
from fdss.tables.options import NO_COLUMN, ReadOptions
from fdss.tables.parsing.numbers import is_missing, parse_numbers
from fdss.tables.reading import Notes, quoted, some_of
from forecasting.arrays import Floats

FLAGS = dict.fromkeys(("yes", "y", "true", "t", "on", "ja", "wahr", "oui", "sí", "✓"), "1")
FLAGS |= dict.fromkeys(("no", "n", "false", "f", "off", "nein", "falsch", "non"), "0")


def driver_columns(
    table: Table, options: ReadOptions, notes: Notes, *, is_wide: bool
) -> dict[str, Column]:
    """Those that are named or, failing that, known from earlier files; by the dataset's names."""
    known = list(options.precedent.drivers)
    if not (options.drivers or known):
        return {}
    named = [name for name in options.drivers if name != NO_COLUMN]
    if is_wide and named:
        raise ReadError(
            "Drivers need a long table, with a row for each series and period and a column for "
            "each driver. This one has its periods across the columns."
        )
    there = [] if is_wide else table.columns
    columns = list(map(table.column, named)) if options.drivers else columns_named(known, there)
    spelled = {name.casefold(): name for name in known}
    found = {spelled.get(one.name.casefold(), one.name): one for one in columns}
    _check_free(table, found, options)
    absent = [name for name in known if not columns_named([name], there)]
    if absent:
        notes.warn(
            f"The file has no column {some_of(list(map(quoted, absent)))}, "
            "so the values that are stored or planned stand."
        )
    notes.settle(drivers=[*dict.fromkeys([n for n in known if n in (*absent, *found)] + [*found])])
    return found


def _check_free(table: Table, found: dict[str, Column], options: ReadOptions) -> None:
    if len(found) > MAX_DRIVERS:
        raise ReadError(f"{len(found)} drivers are over the limit of {MAX_DRIVERS}.")
    keys = [name for name in options.series_columns if name != NO_COLUMN]
    uses = {table.column(name).index: "names the series" for name in keys}
    if options.value_column:
        uses[table.column(options.value_column).index] = "is what is forecast"
    uses |= dict.fromkeys(table.period_columns, "holds the periods")
    for name, column in found.items():
        if column.index in uses:
            raise ReadError(f"{column} {uses[column.index]}, so it cannot be a driver too.")
        if len(name) > MAX_NAME:
            raise ReadError(f"The name {column} is over the limit of {MAX_NAME} characters.")
        if column.sample and not holds_numbers(column):
            raise ReadError(
                f"{column} cannot be a driver: it holds text, such as {quoted(column.sample[0])}. "
                "A driver is numbers, or yes and no."
            )


def holds_numbers(column: Column) -> bool:
    flags = sum(FLAGS.get(text.lower(), text) in ("0", "1") for text in column.sample)
    return 2 * flags > len(column.sample) or column.is_numeric


def possible_drivers(unused: Sequence[Column], values: Sequence[Column]) -> list[Column]:
    """Beside a lone column of sales, the others may be drivers though they were read as series."""
    amounts = [one for one in values if headings.hints(one.heading, headings.QUANTITY)]
    beside = [one for one in values if one is not amounts[0]] if len(amounts) == 1 else []
    columns = [*unused, *beside] if len(values) == 1 or 0 < len(beside) <= MAX_DRIVERS else []
    return [
        one
        for one in columns
        if one.heading
        and not headings.is_one_of(one.heading, headings.PERIOD)
        and not headings.hints(one.heading, headings.NUMBER | headings.ORDER)
        and holds_numbers(one)
    ][: 2 * MAX_DRIVERS]


def driver_numbers(table: Table, column: Column, options: ReadOptions, notes: Notes) -> Floats:
    """One for each row."""
    codes, texts = column.coded
    written = {text.lower() for text in texts if text}
    is_ticked = written and all(FLAGS.get(text, text) in ("1", "x") for text in written)
    if is_ticked and "" in texts:
        is_blank = codes == texts.index("")
        if written != {"1"} or is_blank.mean() >= 0.5:
            notes.say(f"{column} only ever says yes, so an empty cell in it is no.")
            return np.where(is_blank, 0.0, 1.0)
    own = Notes()  # A driver in percent says nothing of the values, so it settles nothing.
    numbers = parse_numbers(
        np.array([FLAGS.get(t.lower(), "" if is_missing(t) else t) for t in texts], dtype=object),
        decimal=options.decimal,
        separator=table.grid.separator,
        clues=[],
        where=lambda code: table.grid.where(
            int(table.rows[np.argmax(codes == code)]), column.index
        ),
        notes=own,
        usual=notes.settled.get("decimal") or options.precedent.decimal,
    )
    notes.adopt(own)
    if "decimal" in own.settled and not (notes.settled.get("decimal") or options.precedent.decimal):
        notes.settle(decimal=own.settled["decimal"])
    return numbers[codes]
