"""From xlsx, xlsb, xls and ods to cells."""

import marshal

import numpy as np

from fdss.tables import limits
from fdss.tables.cells.archive import TooMuchUnpackedError
from fdss.tables.cells.extent import TooLargeError
from fdss.tables.cells.grid import Grid, letter
from fdss.tables.cells.isolation import CrashError, OutOfMemoryError, OutOfTimeError, isolated
from fdss.tables.cells.unpacking import (
    OLD_EXCEL,
    ZIP,
    Sheet,
    TooManySheetsError,
    TooMuchTextError,
    unpack,
)
from fdss.tables.errors import ReadError
from fdss.tables.reading import quoted, some_of

_REMEDY = "Copy the table alone into a new file, or save it as CSV."
_DAMAGED = (
    "This workbook cannot be opened: it is damaged, protected by a password, or not a spreadsheet. "
    "Save it again as xlsx or CSV."
)
_REFUSALS: dict[type[Exception], str] = {
    TooMuchUnpackedError: "Unpacked, this workbook is over the limit of 1 GB. Split it.",
    TooManySheetsError: f"This workbook has over {limits.MAX_SHEETS:,} sheets. {_REMEDY}",
    TooMuchTextError: (
        f"This workbook's cells are over the limit of {limits.MAX_FILE_BYTES // 10**6} million "
        f"characters. {_REMEDY}"
    ),
    OutOfMemoryError: (
        "Opening this workbook needs more memory than is free, or than the "
        f"{limits.MAX_WORKBOOK_MEMORY / 10**9} GB allowed. {_REMEDY}"
    ),
    OutOfTimeError: f"Opening this workbook takes longer than a file of its size may. {_REMEDY}",
}


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, OLD_EXCEL))


def read_sheets(data: bytes, wanted: str) -> tuple[list[str], list[Grid]]:
    """The names of all sheets, and the cells of the wanted one, or of all."""
    seconds = limits.WORKBOOK_SECONDS + limits.WORKBOOK_SECONDS_PER_MB * len(data) // 10**6
    seconds = min(seconds, limits.MAX_WORKBOOK_SECONDS)
    try:
        found = isolated(unpack, data, wanted, memory=limits.MAX_WORKBOOK_MEMORY, seconds=seconds)
    except (CrashError, OutOfMemoryError, OutOfTimeError) as error:
        found = error
    if isinstance(found, Exception):
        raise ReadError(_refusal(found)) from found
    names, sheets = found
    if wanted and not sheets:
        raise ReadError(
            f"There is no sheet {quoted(wanted)}. There is {some_of(list(map(quoted, names)))}."
        )
    return names, list(map(_grid, sheets))


def _refusal(error: Exception) -> str:
    if not isinstance(error, TooLargeError):
        return _REFUSALS.get(type(error), _DAMAGED)
    height, width = error.extent.height, error.extent.width
    reach = (
        f"The sheet {quoted(error.sheet)} reaches to row {height:,} and column {letter(width - 1)}"
    )
    if height * width > limits.MAX_GRID_CELLS:
        return f"{reach}, over the limit of {limits.MAX_GRID_CELLS:,} cells. {_REMEDY}"
    if height * width > limits.CELLS_PER_WRITTEN * error.extent.written:
        return f"{reach}, but nearly all of that is empty or repeats one cell. {_REMEDY}"
    return f"The sheets together are over the limit of {limits.MAX_GRID_CELLS:,} cells. {_REMEDY}"


def _grid(sheet: Sheet) -> Grid:
    return Grid(
        np.array(marshal.loads(sheet.rows), dtype=object),
        sheet=sheet.name,
        merged=tuple(sheet.merged),
        looks=None if sheet.has_lost_looks else sheet.looks,
        strays=tuple(sheet.strays),
        bare_formulas=frozenset(sheet.bare_formulas),
    )
