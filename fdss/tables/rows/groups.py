"""Groups that a report shows by position: a name written once, a section's title, an indent."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from fdss.tables.cells.grid import Cells
from fdss.tables.columns import headings
from fdss.tables.columns.keys import repeats
from fdss.tables.columns.words import ANY_TOTAL, is_flag, says_total
from fdss.tables.finding.table import Column, Table
from fdss.tables.limits import MAX_LABELS
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.numbers import is_number
from fdss.tables.reading import Notes, quoted, some_of
from forecasting.arrays import Bools

GROUP, SECTION = "Group", "Section"
MOST_LEVELS = 6
_DITTOS = frozenset(['"', "''", "”", "“", "„", "″", "〃", '-"-', "ditto", "Ditto", "do.", "dto."])
_REMARKS = frozenset(["comment", "comments", "remark", "remarks", "bemerkung", "kommentar"])


def label_columns(table: Table) -> list[Column]:
    """Those that can name a row, from the outermost."""
    if table.across:
        first = table.period_columns[0]
        before = [c for c in table.in_order if (c.index < first or c.is_added) and c.sample]
        named = [one for one in before if not (one.is_numeric and says_total(one.heading))]
        return named[:MAX_LABELS]
    labels = (
        column
        for column in table.in_order
        if column.index not in table.period_columns
        and column.sample
        and (not column.is_numeric or _is_code(column))
        and not is_flag(column.heading)
        and not column.is_dates
    )
    return list(islice(labels, MAX_LABELS))


def _is_code(column: Column) -> bool:
    return headings.hints(column.heading, headings.IDENTIFIER) and not headings.hints(
        column.heading, headings.QUANTITY
    )


def filled_down(table: Table, notes: Notes) -> Table:
    """An outer name holds until the next, and an inner one until the next or a new outer one."""
    table = _without_dittos(table, notes)
    every = label_columns(table)
    labels = [c for c in every if c.index < table.period_columns[0]]
    if table.header is None or not (table.across or labels):
        return table
    start = max((table.header, *table.subheaders)) + 1
    body = slice(start, int(table.rows[-1]) + 1)
    last = labels[-1].index if labels and table.across else table.period_columns[0]
    columns = [
        column
        for column in table.columns[:last]
        if "" in column.coded[1]
        and not (column.is_numeric and not table.across and not _is_code(column))
        if not (is_flag(column.heading) or headings.hints(column.heading, _REMARKS))
    ]
    cells, filled = table.grid.cells, list[Column]()
    is_new = np.zeros(body.stop - start, dtype=bool)
    for column in columns[:MAX_LABELS]:
        own = cells[body, column.index]
        written = own != ""
        begins = written[: table.rows[0] - start + 1].any() or is_new.any()
        if not (begins and written.any() and _is_written_once(column, every, table, own, is_new)):
            continue
        is_new |= written
        cells = cells if filled else cells.copy()
        latest = np.maximum.accumulate(np.where(is_new, np.arange(len(own)), 0))
        rows = table.rows - start
        cells[table.rows, column.index] = own[latest[rows]]
        filled.append(column)
    if not filled:
        return table
    notes.tidy(f"Where {some_of(filled)} is empty, the name above is used.", warning=True)
    return replace(table, grid=replace(table.grid, cells=cells))


def _without_dittos(table: Table, notes: Notes) -> Table:
    for column in label_columns(table):
        codes, texts = column.coded
        if _DITTOS.isdisjoint(texts) or texts[codes[0]] in _DITTOS:
            continue
        is_ditto = np.array([text in _DITTOS for text in texts])[codes]
        latest = np.maximum.accumulate(np.where(is_ditto, 0, np.arange(len(codes))))
        cells = table.grid.cells.copy()
        cells[table.rows, column.index] = column.cells[latest]
        notes.tidy(f"A ditto mark in {column} stands for the name above.")
        table = replace(table, grid=replace(table.grid, cells=cells))
    return table


def _is_written_once(
    column: Column, labels: list[Column], table: Table, own: Cells, is_new: Bools
) -> bool:
    """Rather than sometimes left empty, as a colour may be."""
    written = own != ""
    if ((own[1:] == own[:-1]) & written[1:] & ~is_new[1:]).any():
        return False
    whole = np.zeros_like(table.rows) if table.across else table.period_codes
    outer = [one for one in labels if one.index < column.index and "" not in one.coded[1]]
    inner = [one for one in labels if one.index > column.index]
    if outer and not repeats(outer, whole):
        return False
    is_blank = column.cells == ""
    for one in inner:
        codes, texts = one.coded
        if ANY_TOTAL.search("\n".join(texts).lower()):
            is_blank &= ~np.array(list(map(says_total, texts)))[codes]
    if table.across and inner and repeats(inner, whole):
        return True
    names = own[written]
    is_repeated = ((names[1:] == names[:-1]) & ~is_new[written][1:]).any()
    return bool(is_blank.mean() >= 0.3 and not is_repeated)


def with_sections(table: Table, options: ReadOptions, notes: Notes) -> Table:
    """A row with nothing but a title, over the rows that it is the title of."""
    if table.header is None:
        return table
    titles = _titles(table)
    first = int(table.rows[0])
    known = {*options.precedent.attributes, *options.precedent.series_columns}
    if not titles or min(titles) > first or (len(titles) < 2 and SECTION not in known):
        return table
    if any(title in options.precedent.keys for title in titles.values()) and SECTION not in known:
        return table  # Series that have no value this time.
    runs: list[list[int]] = []
    for row in titles:
        if runs and not np.ptp(np.searchsorted(table.rows, [runs[-1][-1], row])):
            runs[-1].append(row)
        else:
            runs.append([row])
    depth, paths = min(len(runs[0]), MOST_LEVELS), [tuple[str, ...]()]
    for run in runs:  # Two titles in a row are an outer one and an inner one.
        names = [titles[row] for row in run][-depth:]
        paths.append((*paths[-1][: depth - len(names)], *names))
    owners = np.searchsorted([run[0] for run in runs], table.rows)
    shown = some_of(list(map(quoted, dict.fromkeys(titles.values()))))
    notes.tidy(f"Titles of sections describe the rows under them: {shown}.")
    table = replace(table, grid=table.grid.explaining(*titles))
    return with_levels(table, SECTION, [paths[owner] for owner in owners])


def _titles(table: Table) -> dict[int, str]:
    start = max((table.header or 0, *table.subheaders)) + 1
    if table.rows[-1] + 1 - start == len(table.rows):
        return {}
    titles = {}
    for row in np.setdiff1d(np.arange(start, table.rows[-1]), table.rows, True).tolist():
        filled = [(i, text) for i, text in enumerate(table.grid.row(row)) if text]
        if len(filled) == 1 and not says_total(text := filled[0][1]):
            column = filled[0][0]
            is_label = column < table.period_columns[0] or not (table.across or is_number(text))
            is_used = not table.across and text in table.period_texts
            if is_label and not is_used and text not in _names_beside(table, column):
                titles[row] = text
    return titles


def _names_beside(table: Table, column: int) -> Sequence[str]:
    """An outline's outer name, which has been filled down in a column of its own."""
    is_outer = column < table.period_columns[0] - table.across
    return table.columns[column].coded[1] if is_outer else ()


def with_levels(table: Table, heading: str, paths: Sequence[Sequence[str]]) -> Table:
    """`paths` has each row's groups, from the outermost. Each level becomes a column."""
    grid, taken = table.grid, {column.heading.casefold() for column in table.columns}
    names = (f"{heading} {n}" if n > 1 else heading for n in range(1, len(taken) + MOST_LEVELS + 1))
    free = (name for name in names if name.casefold() not in taken)
    for level in range(min(max(map(len, paths), default=0), MOST_LEVELS)):
        cells = np.full(len(grid.cells), "", dtype=object)
        cells[table.rows] = [path[level] if level < len(path) else "" for path in paths]
        grid = grid.with_column(next(free), table.header, cells)
    return replace(table, grid=grid)
