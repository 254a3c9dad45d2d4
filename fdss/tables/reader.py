"""Reading a file, stage by stage: decode, find the table, find the layout, parse, assemble."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fdss.tables.assembling.assembly import are_order_lines, assemble, gaps_are_zero
from fdss.tables.assembling.drivers import with_a_plan, with_drivers
from fdss.tables.assembling.observations import observations_in
from fdss.tables.assembling.parts import dates_after, parts_in
from fdss.tables.cells.decoding import decode
from fdss.tables.cells.delimited import split_text
from fdss.tables.cells.grid import Grid
from fdss.tables.cells.workbook import OLD_EXCEL, ZIP, read_sheets
from fdss.tables.columns.layout import find_layout
from fdss.tables.errors import AmbiguityError, Choice, ReadError
from fdss.tables.finding.find_across import HEAD, find_across, find_one_column
from fdss.tables.finding.find_down import find_down
from fdss.tables.finding.table import Table
from fdss.tables.limits import MAX_FILE_BYTES
from fdss.tables.options import NO_OPTIONS, ReadOptions
from fdss.tables.preview import column_roles, preview_rows
from fdss.tables.reading import Notes, Preview, Reading, quoted, some_of
from fdss.tables.timeline import Kind

RIVAL_SHARE = 0.1  # Another sheet with this share of the largest table's rows is a real choice.


def read_file(path: Path, options: ReadOptions = NO_OPTIONS) -> Reading:
    """Raises ReadError, or AmbiguityError where a person must choose."""
    notes, preview = Notes(), Preview()
    try:
        grid = _grid(_bytes(path), options, notes, preview)
        preview.sheet, preview.rows = grid.sheet, preview_rows(grid, None)
        table = _table(grid, options)
        preview.rows, preview.periods_across = preview_rows(grid, table), table.across
        periods = set(table.period_columns) if table.across else set()
        preview.label_columns = [one.name for one in table.columns if one.index not in periods]
        _note_rows_left_out(table, notes)
        layout = find_layout(table, options, notes)
        preview.roles = column_roles(table, layout)
        found = observations_in(table, layout, options, notes)
        series = assemble(found, options, notes)
        series, plans_alone = with_drivers(series, found, table, layout, options, notes)
    except ReadError as error:
        error.preview = preview
        raise
    timeline = found.periods.timeline
    season_length = options.season_length or (5 if timeline.kind is Kind.WEEKDAYS else None)
    if grid.sheet:
        notes.settle(sheet=grid.sheet)
    if table.period_columns and not table.across:
        notes.settle(period_column=table.columns[table.period_columns[0]].heading)
    if options.precedent.order_lines is None:
        notes.settle(order_lines=are_order_lines(found, options))
    span = range(min(one.start for one in series), max(one.end for one in series) + 1)
    notes.settle(dates=dates_after(found, span, options.precedent))
    parts = parts_in(found, span, options.precedent)
    zero_gaps = gaps_are_zero(found, options)
    precedent = options.precedent.followed_by(notes.settled)
    return replace(
        Reading(timeline, season_length, series, notes, preview, zero_gaps, precedent, parts),
        drivers=list(layout.drivers),
        possible_drivers=[column.name for column in layout.possible_drivers],
        planned_drivers=with_a_plan(found, layout),
        plans_alone=plans_alone,
    )


def read_grid(path: Path, options: ReadOptions = NO_OPTIONS) -> Grid:
    """A small table that is no history, from a workbook's first sheet with anything in it."""
    data = _bytes(path)
    if not data.startswith((ZIP, OLD_EXCEL)):
        return split_text(decode(data, options.encoding, Notes(), options.precedent.encoding))
    for grid in read_sheets(data, options.sheet)[1]:
        if (grid.cells != "").any():
            return grid
    raise ReadError("The workbook is empty.")


def _bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = (
                b""
                if (too_large := path.stat().st_size > MAX_FILE_BYTES)
                else file.read(MAX_FILE_BYTES + 1)
            )
    except OSError as error:
        raise ReadError(f"Cannot open {path}: {error.strerror}.") from None
    if too_large or len(data) > MAX_FILE_BYTES:
        raise ReadError(f"The file is over the limit of {MAX_FILE_BYTES // 10**6} MB. Split it.")
    return data


def _grid(data: bytes, options: ReadOptions, notes: Notes, preview: Preview) -> Grid:
    if not data.startswith((ZIP, OLD_EXCEL)):
        return split_text(decode(data, options.encoding, notes, options.precedent.encoding))
    preview.sheets, grids = read_sheets(data, options.sheet)
    if not grids:
        raise ReadError("The workbook has no sheets.")
    # One month's orders may be a smaller table than the price list beside them.
    usual = [one for name in options.precedent.every("sheet") for one in grids if one.sheet == name]
    if usual and len(grids) > 1:
        notes.say(f"The sheet {quoted(usual[0].sheet)} is read, as in the earlier files.")
        return usual[0]
    sizes = {grid.sheet: _size_of_table(grid, options) for grid in grids} if len(grids) > 1 else {}
    grids.sort(key=lambda grid: (sizes.get(grid.sheet), grid.cells.size), reverse=True)
    least = max(RIVAL_SHARE * sizes.get(grids[0].sheet, 0), 1)
    rivals = [grid.sheet for grid in grids if sizes.get(grid.sheet, 0) >= least]
    if len(rivals) > 1:
        raise AmbiguityError(
            "Which sheet holds the history?",
            f"Name it with --sheet: {some_of(list(map(quoted, rivals)))}.",
            [Choice(name, {"sheet": name}) for name in rivals],
        )
    if len(grids) > 1:
        notes.say(f"The sheet {quoted(grids[0].sheet)} is read: no other has a table as large.")
    return grids[0]


def _size_of_table(grid: Grid, options: ReadOptions) -> int:
    try:
        table = _table(grid, options)
    except ReadError:
        return 0
    if len(table.period_texts) < 2:
        return 0
    return len(table.rows) * (len(table.period_columns) if table.across else 1)


def _table(grid: Grid, options: ReadOptions) -> Table:
    is_down = options.period_column or options.row_order or options.count_rows
    table = None if is_down else find_across(grid)
    if table is None and options.continues and not is_down:
        table = find_one_column(grid)
    table = table or find_down(grid, _with_usual_period_column(grid, options))
    if not table.rows.size:
        raise ReadError("There is a header, but no rows of values under it.")
    return table


def _with_usual_period_column(grid: Grid, options: ReadOptions) -> ReadOptions:
    for usual in options.precedent.every("period_column"):
        if not options.period_column and (grid.cells[:HEAD] == usual).any():
            return replace(options, period_column=usual)
    return options


def _note_rows_left_out(table: Table, notes: Notes) -> None:
    unused = np.ones(len(table.grid.cells), dtype=bool)
    unused[table.rows] = False
    if table.header is None:
        notes.say("There is no header row.")
    else:
        unused[table.header] = False
    rows = np.flatnonzero(unused)
    rows = rows[(table.grid.cells[rows] != "").any(axis=1)]
    if rows.size:
        listed = some_of((rows[:5] + 1).tolist(), len(rows))
        notes.say(f"Left out as titles, notes, totals or without values: row {listed}.")
