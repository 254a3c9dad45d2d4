"""What a workbook shows and its values do not: zeros in front, indents, merged names, errors."""

from dataclasses import replace

from fdss.tables.cells.grid import Grid, letter
from fdss.tables.cells.looks import padded
from fdss.tables.parsing.marks import is_error
from fdss.tables.parsing.numbers import is_number
from fdss.tables.reading import Notes, quoted, some_of


def as_shown(grid: Grid, notes: Notes, *, names_too: bool) -> Grid:
    """For a sheet that `read_sheets` gave."""
    if grid.looks is None:
        notes.warn(
            f"The formats of {quoted(grid.sheet)} cannot be read, so codes may lack their zeros in "
            "front, and errors are empty cells. Save the file as xlsx to keep them."
        )
    if grid.strays:
        notes.warn(f"Left out as far from the table on {quoted(grid.sheet)}: {strays_in(grid)}.")
    cells, example = grid.cells.copy(), ""
    height, width = cells.shape
    for row, column, error, code, indent in grid.looks or ():
        if not (0 <= row < height and 0 <= column < width):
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
    return replace(grid, cells=cells, looks=())


def strays_in(grid: Grid) -> str:
    return some_of([f"{letter(column)}{row + 1}" for row, column in grid.strays])


def _is_name(text: str) -> bool:
    return bool(text) and not is_number(text) and not is_error(text)
