"""From the chosen sheets to one table: their blocks, each block's header, and then the join."""

from dataclasses import replace

import numpy as np

from fdss.tables.cells.grid import Grid, distinct
from fdss.tables.columns.words import says_total
from fdss.tables.errors import ReadError
from fdss.tables.finding.find_across import HEAD, find_across, find_one_column
from fdss.tables.finding.find_down import find_down
from fdss.tables.finding.table import Table
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.numbers import is_number
from fdss.tables.reading import Notes, quoted, some_of
from fdss.tables.reshaping.blocks import blocks_in, title_above
from fdss.tables.reshaping.column_order import groups_first, without_margin
from fdss.tables.reshaping.crossed import of_one_length, uncrossed, years_first
from fdss.tables.reshaping.days import with_months
from fdss.tables.reshaping.forecast_pro import from_forecast_pro
from fdss.tables.reshaping.joining import Named, check_once, follow_on, joined
from fdss.tables.reshaping.numbered_months import with_plain_months
from fdss.tables.reshaping.outlines import unfolded
from fdss.tables.reshaping.period_headings import by_measure
from fdss.tables.reshaping.titles import without_year
from fdss.tables.reshaping.two_headers import with_both_headers, with_one_measure_each
from fdss.tables.reshaping.years import with_years
from fdss.tables.reshaping.years_down import of_one_month
from fdss.tables.rows.groups import filled_down, with_sections

SHEET, BLOCK, MEASURE = "Sheet", "Block", "Measure"

Found = tuple[Table, ReadOptions]  # With what the sheet says, and without what it has used up.


def table_in(
    grids: list[Grid], options: ReadOptions, notes: Notes, *, is_part: bool = False
) -> Found:
    found = [_sheet(grid, options, notes, is_part or len(grids) > 1) for grid in grids]
    parts = [(grid.sheet, table) for grid, (table, _) in zip(grids, found, strict=True)]
    if len(grids) > 1:
        notes.say(f"The sheets {some_of([quoted(grid.sheet) for grid in grids])} are joined.")
        notes.settle(joined_sheets=True)
    return _as_one(parts, SHEET, options), found[0][1]


def _sheet(grid: Grid, options: ReadOptions, notes: Notes, is_part: bool) -> Found:
    blocks = [("", grid)] if options.as_written or options.row_order else blocks_in(grid)
    found = [_block(one, options, notes, is_part or len(blocks) > 1) for _, one in blocks]
    if len(blocks) > 1:
        starts = some_of([one.grid.number(one.header or 0) for one, _ in found])
        notes.tidy(f"The tables that start in rows {starts} are joined.")
    parts = [(title, table) for (title, _), (table, _) in zip(blocks, found, strict=True)]
    if len(parts) == 1 and BLOCK in options.precedent.series_columns:
        parts = [(title_above(without_margin(grid), parts[0][1].header or 0), parts[0][1])]
    return _as_one(parts, BLOCK, options), found[0][1]


def _as_one(parts: list[Named], heading: str, options: ReadOptions) -> Table:
    tables = [table for _, table in parts]
    is_known = heading in (*options.precedent.series_columns, *options.precedent.attributes)
    is_known &= all(column.heading != heading for column in tables[0].columns)
    if len(parts) == 1 and not (is_known and parts[0][0]):
        return tables[0]
    named = [(without_year(name), table) for name, table in parts]
    tell_apart = len({name for name, _ in named}) > 1 and not follow_on(tables)
    return joined(named, heading if is_known or tell_apart else "")


def _block(grid: Grid, options: ReadOptions, notes: Notes, is_part: bool) -> Found:
    measures = None
    known = options.continues
    if not (options.row_order or (known and not known.dated and known.counted_from is None)):
        grid, season = (grid, None) if options.as_written else from_forecast_pro(grid, notes)
        options = replace(options, season_length=options.season_length or season)
        if not (options.as_written or options.precedent.plain_periods or options.period_column):
            grid = unfolded(with_plain_months(grid), notes, is_later=bool(known))
            grid = uncrossed(years_first(with_months(grid, notes)), notes)
            grid = of_one_length(grid, options.frequency, notes) if options.frequency else grid
        grid = with_years(grid, notes)
    if not (options.period_column or options.row_order or options.count_rows):
        measures = by_measure(grid, options, notes)
    if not measures:
        return _table(grid, options, notes, is_part)
    options = replace(options, value_column="")
    parts = [(name, _table(one, options, notes, True)[0]) for name, one in measures.items()]
    return joined(parts, MEASURE, is_last=True) if len(parts) > 1 else parts[0][1], options


def _table(grid: Grid, options: ReadOptions, notes: Notes, is_part: bool) -> Found:
    is_down = options.period_column or options.row_order or options.count_rows
    table = None if is_down else find_across(grid)
    if table is None and (options.continues or is_part) and not is_down:
        table = find_one_column(grid)
    table = table or _down(grid, options, notes, is_part)
    if not table.rows.size:
        raise ReadError("There is a header, but no rows of values under it.")
    if not (options.as_written or options.row_order):
        table, is_chosen = with_both_headers(table, options, notes)
        if not is_chosen:
            table, is_chosen = with_one_measure_each(table, options, notes)
        options = replace(options, value_column="") if is_chosen else options
        table = with_sections(filled_down(groups_first(table), notes), options, notes)
    if table.across and not options.duplicates and ":" not in table.period_texts[0]:
        check_once(table, distinct(np.array(table.period_texts, dtype=object))[0])
    _note_rows_left_out(table, notes)
    return table, options


def _down(grid: Grid, options: ReadOptions, notes: Notes, is_part: bool) -> Table:
    options = _with_usual_period_column(grid, options)
    is_open = (is_part or options.continues) and not (options.period_column or options.row_order)
    if is_open and (dated := of_one_month(grid, notes)):
        return find_down(dated, replace(options, period_column="#1"), notes)
    return find_down(grid, options, notes)


def _with_usual_period_column(grid: Grid, options: ReadOptions) -> ReadOptions:
    for usual in options.precedent.every("period_column"):
        if not options.period_column and (grid.cells[:HEAD] == usual).any():
            return replace(options, period_column=usual)
    return options


def _note_rows_left_out(table: Table, notes: Notes) -> None:
    grid = table.grid
    unused = np.ones(len(grid.cells), dtype=bool)
    unused[table.rows] = unused[list(grid.explained)] = False
    if table.header is None:
        notes.say("There is no header row.")
    else:
        unused[table.header] = False
    rows = np.flatnonzero(unused)
    rows = rows[(grid.cells[rows] != "").any(axis=1)]
    totals = {}
    for row in rows[rows > (table.header or 0)][:1_000].tolist():
        texts = grid.row(row)
        if any(map(is_number, texts)) and (name := next(filter(says_total, texts[:20]), "")):
            totals[row] = f"{quoted(name)} (row {grid.number(row)})"
    if others := [row for row in rows.tolist() if row not in totals]:
        listed = some_of(list(map(grid.number, others[:5])), len(others))
        notes.say(f"Left out as titles, notes, totals or without values: row {listed}.")
    if totals:
        notes.say(f"Left out as totals: {some_of(list(totals.values()))}.")
