"""A table as the lines of a report, each with its names and some of its values."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fdss.tables.cells.grid import Cells, distinct, spread
from fdss.tables.columns import headings
from fdss.tables.errors import ReadError
from fdss.tables.finding.table import Column, Table
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.marks import unmarked_value
from fdss.tables.parsing.numbers import is_value, parse_numbers, plain_numbers
from fdss.tables.reading import Notes
from forecasting.arrays import Bools, Floats, Ints

PERIODS_COMPARED = 24


@dataclass(frozen=True)
class Report:
    """A line is a row where the periods run across, and else all the rows with the same names."""

    table: Table
    labels: list[Column]
    line_of: Ints
    first_rows: Ints

    def names(self, line: int) -> list[str]:
        return [column.cells[self.first_rows[line]].strip() for column in self.labels]

    def every_name(self) -> Iterator[list[str]]:
        columns = (column.cells[self.first_rows].tolist() for column in self.labels)
        return (
            [name for one in row if (name := one.strip())] for row in zip(*columns, strict=True)
        )

    def where(self, column: Column, texts: set[str]) -> Bools:
        codes, own = column.coded
        found: Bools = np.array([text in texts for text in own])[codes[self.first_rows]]
        return found


def values_of(report: Report, most: int, options: ReadOptions) -> Floats:
    """Of the first lines, in some of the periods."""
    table, count = report.table, min(most, len(report.first_rows))
    periods = spread(len(table.period_texts), PERIODS_COMPARED)
    if table.across:
        columns = np.array(table.period_columns)[periods]
        cells = table.grid.cells[np.ix_(table.rows[:count], columns)]
        return comparable(numbers_in(cells.ravel(), table, options).reshape(cells.shape))
    values = np.zeros((count, len(periods)))
    taken = {*table.period_columns, *(column.index for column in report.labels)}
    numbers = [one for one in table.columns if one.index not in taken and one.is_numeric]
    wanted = options.value_column.casefold()
    amounts = [one for one in numbers if one.heading.casefold() == wanted] if wanted else []
    amounts += [one for one in numbers if headings.hints(one.heading, headings.QUANTITY)]
    if numbers:
        rows = np.flatnonzero(report.line_of < count)
        rows = rows[np.isin(table.period_codes[rows], periods)]
        at = report.line_of[rows], np.searchsorted(periods, table.period_codes[rows])
        np.add.at(values, at, numbers_in((amounts or numbers)[0].cells[rows], table, options))
    return comparable(values)


def comparable(values: Floats) -> Floats:
    """A period in which a value is withheld or damaged cannot show a sum."""
    is_whole = ~np.isnan(values).any(axis=0)
    return values[:, is_whole] if is_whole.mean() >= 0.5 else np.nan_to_num(values)


def numbers_in(cells: Cells, table: Table, options: ReadOptions) -> Floats:
    """An empty cell is 0. A bad one is NaN, and is reported when values are read in earnest."""
    if options.decimal != "," and (plain := plain_numbers(cells, sure=False)) is not None:
        return np.clip(np.where(cells == "", 0, plain), -1e100, 1e100)
    codes, texts = distinct(cells)
    sound = [text if is_value(unmarked_value(text)) else "" for text in texts]
    with suppress(ReadError):
        numbers = parse_numbers(
            np.array(sound, dtype=object),
            decimal=options.decimal,
            separator=table.grid.separator,
            clues=[],
            where=str,
            notes=Notes(),
            usual=options.precedent.decimal or ".",
        )
        numbers[[not text for text in texts]] = 0
        return np.clip(numbers[codes], -1e100, 1e100)
    return np.zeros(len(cells))
