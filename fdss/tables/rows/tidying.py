"""From a report's rows to a row for each series, or for each series and period."""

from dataclasses import replace

import numpy as np

from fdss.tables.columns.keys import groups
from fdss.tables.columns.words import Measure, measure_in
from fdss.tables.errors import ReadError
from fdss.tables.finding.table import Table
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Notes, quoted
from fdss.tables.rows.groups import label_columns
from fdss.tables.rows.letter_case import with_one_spelling
from fdss.tables.rows.measure_rows import with_one_measure
from fdss.tables.rows.subtotals import without_subtotals


def tidied(table: Table, options: ReadOptions, notes: Notes) -> tuple[Table, ReadOptions]:
    if options.as_written or options.row_order:
        return table, options
    table, is_chosen = with_one_measure(table, options, notes)
    options = replace(options, value_column="") if is_chosen else options
    table = with_one_spelling(without_subtotals(table, options, notes), options, notes)
    if table.across and not (options.duplicates or table.grid.sources):
        _refuse_unknown_groups(table)
    return table, options


def _refuse_unknown_groups(table: Table) -> None:
    """Adding up the rows of one name would mix the groups, and keep their headings as series."""
    labels = label_columns(table)
    owners = groups(labels, np.zeros(len(table.rows), dtype=np.int64))
    once = np.bincount(owners)[owners] == 1
    repeated = labels[-1].cells[(~once).argmax()].strip() if labels and not once.all() else ""
    if len(labels) == 1 and measure_in(repeated) is Measure.PLAN:
        raise ReadError(
            f"{quoted(repeated)} comes more than once among the names. Put the measures in a "
            "column of their own, or remove the rows that are not history."
        )
    if not (labels and 1 < once.sum() < len(once) - 2 and (once[0] or once[-1])):
        return
    if not (once[1:] & once[:-1]).any():
        name, group = (
            " ".join(filter(None, (one.cells[rows.argmax()].strip() for one in labels)))
            for rows in (~once, once)
        )
        subject = quoted(name) if name else "A row without a name"
        raise ReadError(
            f"{subject} comes more than once, beside rows such as {quoted(group)} that look "
            "like groups but are not the sums of their rows. Put the groups in a column of their "
            "own, or indent the rows under them."
        )
