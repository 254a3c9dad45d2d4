"""Reading a file in stages: decode, reshape, find the table, tidy, lay out, parse, assemble."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from fdss.tables.assembling.assembly import are_order_lines, assemble, gaps_are_zero
from fdss.tables.assembling.drivers import with_a_plan, with_drivers
from fdss.tables.assembling.observations import observations_in
from fdss.tables.assembling.parts import dates_after, parts_in
from fdss.tables.cells.decoding import decode
from fdss.tables.cells.delimited import split_text
from fdss.tables.cells.formats import as_shown
from fdss.tables.cells.grid import Grid
from fdss.tables.cells.workbook import is_workbook, read_sheets
from fdss.tables.columns.layout import find_layout
from fdss.tables.columns.words import says_total
from fdss.tables.errors import ReadError
from fdss.tables.limits import MAX_FILE_BYTES
from fdss.tables.lists.keys import with_known_codes
from fdss.tables.options import EVERY_MEASURE, NO_OPTIONS, ReadOptions
from fdss.tables.preview import column_roles, preview_rows
from fdss.tables.reading import Notes, Preview, Reading
from fdss.tables.reshaping.measures import side_by_side
from fdss.tables.reshaping.sheets import chosen_sheets
from fdss.tables.reshaping.stages import table_in
from fdss.tables.rows.tidying import tidied
from fdss.tables.timeline import Kind


def read_file(path: Path, options: ReadOptions = NO_OPTIONS) -> Reading:
    """Raises ReadError, or AmbiguityError where a person must choose.

    A dataset's keys come first. One that 0.1.0 stored may have subtotals as series, `123` for
    `00123` or one name in three letter cases, and its later files must go on naming them so.
    """
    notes, keys = Notes(), options.precedent.keys

    def known(reading: Reading | None) -> int:
        return sum(one.key in keys for one in reading.series) if reading else 0

    def as_written() -> Reading | None:
        with suppress(ReadError):
            if keys and notes.tidied:
                own = Notes()
                own.say("The rows are named as they are written, as in the earlier files.")
                return _read(path, replace(options, as_written=True), own)
        return None

    try:
        reading = _read(path, options, notes)
    except ReadError:
        if (other := as_written()) and 2 * known(other) > len(other.series):
            return other
        raise
    other = as_written() if known(reading) < len(keys) else None
    return other if other and known(other) > known(reading) else reading


def _read(path: Path, options: ReadOptions, notes: Notes) -> Reading:
    preview = Preview()
    try:
        grids = _grids(_bytes(path), options, notes, preview)
        preview.sheet, preview.rows = grids[0].sheet, preview_rows(grids[0], None)
        table, options = table_in(grids, options, notes)
        table, options = tidied(table, options, notes)
        grid = table.grid if table.grid.sources else grids[0]
        preview.sheet, preview.rows = grid.sheet, preview_rows(grid, table)
        preview.periods_across = table.across
        periods = set(table.period_columns) if table.across else set()
        periods |= {
            one.index
            for one in table.columns
            if periods and says_total(one.heading) and one.is_numeric
        }
        others = [one for one in table.in_order if one.index not in periods]
        preview.label_columns = [one.name for one in others if one.heading or one.sample]
        layout = find_layout(table, options, notes)
        preview.roles = column_roles(table, layout, grid)
        found = observations_in(table, layout, options, notes)
        series = assemble(found, options, notes)
        series, plans_alone = with_drivers(series, found, table, layout, options, notes)
        if notes.settled.get("measure") == EVERY_MEASURE:
            series = side_by_side(series, notes.measures)
    except ReadError as error:
        error.preview = preview
        raise
    finally:
        preview.measures = notes.measures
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
    if not is_workbook(data):
        return split_text(decode(data, options.encoding, Notes(), options.precedent.encoding))
    for grid in read_sheets(data, options.sheet)[1]:
        if (grid.cells != "").any():
            return with_known_codes(grid, options.precedent.keys)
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


def _grids(data: bytes, options: ReadOptions, notes: Notes, preview: Preview) -> list[Grid]:
    if not is_workbook(data):
        usual, as_written = options.precedent.encoding, options.as_written
        return [split_text(decode(data, options.encoding, notes, usual, as_written=as_written))]
    preview.sheets, grids = read_sheets(data, options.sheet)
    return [
        as_shown(grid, notes, names_too=not options.as_written)
        for grid in chosen_sheets(grids, options, notes)
    ]
