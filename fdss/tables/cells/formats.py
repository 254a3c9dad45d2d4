"""What a workbook shows and its values do not: zeros in front, indents, merged names, errors."""

import io
import zipfile
from collections.abc import Iterator
from dataclasses import replace

from fdss.tables.cells.grid import Grid
from fdss.tables.cells.looks import Look, padded
from fdss.tables.cells.ods_looks import ods_looks
from fdss.tables.cells.workbook import ZIP
from fdss.tables.cells.xls_looks import xls_looks
from fdss.tables.cells.xlsx_looks import xlsx_looks
from fdss.tables.parsing.marks import is_error
from fdss.tables.parsing.numbers import is_number
from fdss.tables.reading import Notes, quoted


def as_shown(data: bytes, grid: Grid, notes: Notes, *, names_too: bool) -> Grid:
    """For a sheet that `read_sheets` gave."""
    cells, example = grid.cells.copy(), ""
    height, width = cells.shape
    for row, column, error, code, indent in _looks(data, grid, notes):
        if not (0 <= row < height and column < width):
            continue
        if error:
            cells[row, column] = error
        elif names_too and (text := cells[row, column]):
            shown = padded(text, code) if code and text.isdecimal() else text
            example = example or (shown if shown != text else "")
            cells[row, column] = " " * indent + shown
    if example:
        notes.tidy(f"Codes such as {quoted(example)} are read as the workbook shows them.")
    for first, last, column in grid.merged if names_too else ():
        if last < height and column < width and _is_name(cells[first, column].strip()):
            cells[first : last + 1, column] = cells[first, column]
            notes.tidy("A merged cell names each of its rows.")
    return replace(grid, cells=cells)


def _is_name(text: str) -> bool:
    return bool(text) and not is_number(text) and not is_error(text)


def _looks(data: bytes, grid: Grid, notes: Notes) -> Iterator[Look]:
    """An xlsb file gives none, for want of a library that reads its formats."""
    if not data.startswith(ZIP):
        yield from xls_looks(data, grid.sheet, notes)
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            yield from ods_looks(archive, grid.sheet, *grid.cells.shape)
        else:
            yield from xlsx_looks(archive, grid.sheet)
