"""Measures in alternate rows, named in a column of their own."""

from dataclasses import replace

import numpy as np

from fdss.tables.columns.words import measure_in
from fdss.tables.finding.find_down import month_columns
from fdss.tables.finding.table import Column, Table
from fdss.tables.options import EVERY_MEASURE, ReadOptions
from fdss.tables.reading import Notes
from fdss.tables.reshaping.measures import are_measures, chosen_measures
from fdss.tables.rows.groups import label_columns
from forecasting.arrays import Bools

MOST_MEASURES = 20
_HEADINGS = ("values", "measure", "measures", "metric", "key figure", "kennzahl", "scenario")


def with_one_measure(table: Table, options: ReadOptions, notes: Notes) -> tuple[Table, bool]:
    """And whether there were measures, so that `value_column` is used up."""
    table = _parted(table)
    labels = label_columns(table)
    column = next((one for one in labels if _names_measures(one, table, options)), None)
    if column is None or notes.settled.get("measure") == EVERY_MEASURE:
        return table, False
    taken = {*table.period_columns, *(one.index for one in labels)}
    numbers = [one for one in table.columns if one.index not in taken and one.is_numeric]
    if not table.across and (
        not (len(numbers) == 1 or month_columns(table, options))
        or _is_heading(options.value_column, table)
    ):
        return table, False  # The flag is needed for the column, and the measures stay in the key.
    codes, texts = column.coded
    notes.tidied = True
    periods = {
        text: _periods(table, codes == code, numbers) for code, text in enumerate(texts) if text
    }
    wanted = chosen_measures(periods, options, notes)
    if len(wanted) > 1:
        return table, True
    table = table.only(codes == texts.index(wanted[0]))
    if len(labels) > 1:
        cells = table.grid.cells.copy()
        cells[table.rows, column.index] = ""
        table = replace(table, grid=replace(table.grid, cells=cells))
    return table, True


def _parted(table: Table) -> Table:
    """`Kettle Actual` and `Kettle Budget` are one name and two measures."""
    for column in label_columns(table) if table.across else ():
        codes, texts = column.coded
        if not all(measure_in(text.rpartition(" ")[2]) and not measure_in(text) for text in texts):
            continue
        names = np.array([text.rpartition(" ")[0].strip(" -–:") for text in texts], dtype=object)
        measures = np.array([text.rpartition(" ")[2].strip("()") for text in texts], dtype=object)
        if all(names) and len(set(names)) < len(names) and are_measures(list(set(measures))):
            cells, added = table.grid.cells.copy(), np.full(len(table.grid.cells), "", dtype=object)
            cells[table.rows, column.index], added[table.rows] = names[codes], measures[codes]
            grid = replace(table.grid, cells=cells).with_column("Measure", table.header, added)
            return replace(table, grid=grid)
    return table


def _is_heading(name: str, table: Table) -> bool:
    return any(name and name.casefold() == one.name.casefold() for one in table.columns)


def _names_measures(column: Column, table: Table, options: ReadOptions) -> bool:
    names = [text for text in column.coded[1] if text]
    is_key = column.name.casefold() in map(str.casefold, options.series_columns)
    if is_key or not 1 < len(names) <= MOST_MEASURES:
        return False
    wanted = options.value_column or options.precedent.measure
    is_wanted = wanted.casefold() in map(str.casefold, names)
    repeats = len(names) < len(column.cells)
    is_headed = table.across and repeats and column.heading.lower() in _HEADINGS
    return is_wanted or is_headed or are_measures(names)


def _periods(table: Table, rows: Bools, numbers: list[Column]) -> set[object]:
    if not table.across:
        return set(np.unique(table.period_codes[rows & (numbers[0].cells != "")]).tolist())
    cells = table.grid.cells[np.ix_(table.rows[rows], np.array(table.period_columns))]
    return set(np.flatnonzero((cells != "").any(axis=0)).tolist())
