"""What a workbook shows and its values do not: zeros in front, indents, merged names, errors."""

import io
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

from fdss.tables.cells.grid import Cells, Grid
from fdss.tables.cells.workbook import ZIP, column_number, sheet_parts
from fdss.tables.parsing.numbers import is_number
from fdss.tables.reading import Notes, quoted

_OPENING = rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"'
_ERROR = re.compile(_OPENING + rb'[^>]* t="e"[^>/]*>.*?(?:v>(#[^<]*)<|</(?:\w+:)?c>)', re.DOTALL)
_CODE = re.compile(r'(?:"[^"]*"|\\.)*00(?:0|[- ]|\\[-. /]|"[-. /]")*(?:;.*)?')
_PIECE = re.compile(r'"([^"]*)"|\\(.)|(.)')


def as_shown(data: bytes, grid: Grid, notes: Notes, *, names_too: bool) -> Grid:
    """For a sheet that `read_sheets` gave. Only an xlsx file tells more than its merged cells."""
    cells = grid.cells.copy()
    if names_too:
        for first, last, column in grid.merged:
            if last < len(cells) and column < cells.shape[1] and _is_name(cells[first, column]):
                cells[first : last + 1, column] = cells[first, column]
                notes.tidy("A merged cell names each of its rows.")
    if data.startswith(ZIP):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if part := sheet_parts(archive).get(grid.sheet):
                sheet = archive.read(part)
                _write_errors(cells, sheet)
                if names_too:
                    _write_names(cells, sheet, _styles(archive), notes)
    return replace(grid, cells=cells)


def _is_name(text: str) -> bool:
    return bool(text) and not is_number(text)


def _write_errors(cells: Cells, sheet: bytes) -> None:
    for letters, row, error in _ERROR.findall(sheet) if b' t="e"' in sheet else ():
        if at := _place(cells, letters, row):
            cells[at] = error.decode(errors="replace") or "#VALUE!"


def _write_names(
    cells: Cells, sheet: bytes, styles: dict[int, tuple[str, int]], notes: Notes
) -> None:
    if not styles:
        return
    styled = _OPENING + rb'[^>]* s="(%s)"' % "|".join(map(str, styles)).encode()
    example = ""
    for letters, row, style in re.findall(styled, sheet):
        if (at := _place(cells, letters, row)) and (text := cells[at]):
            code, indent = styles[int(style)]
            shown = _padded(text, code) if code and text.isdecimal() else text
            example = example or (shown if shown != text else "")
            cells[at] = " " * indent + shown
    if example:
        notes.tidy(f"Codes such as {quoted(example)} are read as the workbook shows them.")


def _place(cells: Cells, letters: bytes, number: bytes) -> tuple[int, int] | None:
    row, column = int(number) - 1, column_number(letters) - 1
    return (row, column) if 0 <= row < len(cells) and column < cells.shape[1] else None


def _styles(archive: zipfile.ZipFile) -> dict[int, tuple[str, int]]:
    """The format of a code and the indent, for the styles that have either."""
    try:
        root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    except (KeyError, ElementTree.ParseError):
        return {}
    codes = {
        one.get("numFmtId"): code
        for one in root.iterfind("{*}numFmts/{*}numFmt")
        if len(code := one.get("formatCode", "")) < 60 and _CODE.fullmatch(code)
    }
    styles = {}
    for number, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        alignment = style.find("{*}alignment")
        indent = "" if alignment is None else alignment.get("indent", "")
        found = codes.get(style.get("numFmtId"), ""), int(indent[:2]) if indent.isdecimal() else 0
        if any(found):
            styles[number] = found
    return styles


def _padded(digits: str, code: str) -> str:
    pieces = _PIECE.findall(code.partition(";")[0])
    places = sum(bare == "0" for _, _, bare in pieces)
    digits = digits.zfill(places)
    spare = len(digits) - places
    filling = iter([digits[: spare + 1], *digits[spare + 1 :]])
    return "".join(next(filling, "") if one[2] == "0" else "".join(one) for one in pieces)
