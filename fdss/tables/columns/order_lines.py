"""Whether the rows are single orders, so that a period without one sold nothing."""

from fdss.tables.columns import headings
from fdss.tables.columns.keys import repeats
from fdss.tables.finding.table import Column, Table
from fdss.tables.options import ReadOptions

MANY_REPEATS = 0.1  # With this share of rows repeating a key and period, rows are order lines.
FEWEST_TO_TELL = 10


def has_order_lines(table: Table, keys: list[Column], options: ReadOptions) -> bool:
    """Orders that never share a period look like a table with gaps, so the headings count too."""
    if options.precedent.order_lines is not None:
        return options.precedent.order_lines
    if table.across or options.row_order:
        return False
    dated_by = [table.columns[index].heading for index in table.period_columns]
    if any(headings.hints(heading, headings.ORDER | {"due"}) for heading in dated_by):
        return True
    if any(_numbers_orders(column.heading) for column in table.columns):
        return True
    rows = len(table.rows)
    is_summed = options.duplicates == "sum" and rows >= FEWEST_TO_TELL
    return is_summed and repeats(keys, table.period_codes) > MANY_REPEATS * rows


def _numbers_orders(heading: str) -> bool:
    is_numbered = headings.hints(heading, headings.ORDER) and headings.hints(
        heading, headings.NUMBER
    )
    return is_numbered or headings.is_one_of(heading, headings.ORDER)
