"""From xlsx, xls and ods to cells."""

import io
import posixpath
import re
import zipfile
from datetime import date
from xml.etree import ElementTree

import numpy as np
from python_calamine import CalamineWorkbook

from fdss.tables.cells.grid import Grid, check_size
from fdss.tables.errors import ReadError
from fdss.tables.limits import MAX_UNPACKED_BYTES
from fdss.tables.reading import quoted, some_of

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = (
    "This workbook cannot be opened: it is damaged, protected by a password, or not a spreadsheet. "
    "Save it again as xlsx or CSV."
)
_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"[^>/]*>')
_BARE_FORMULA = re.compile(  # With t="str", an empty value is the formula's result.
    rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"(?![^>]*t="str")[^>/]*>\s*'
    rb"<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
    rb"(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>"
)


def read_sheets(data: bytes, wanted: str) -> tuple[list[str], list[Grid]]:
    """The names of all sheets, and the cells of the wanted one, or of all."""
    try:
        if data.startswith(ZIP):
            _check_archive(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = workbook.sheet_names
        return names, [_grid(workbook, name) for name in _chosen(names, wanted)]
    except (ReadError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust library is not an Exception.
        raise ReadError(_DAMAGED) from error


def formulas_without_value(data: bytes) -> dict[str, set[tuple[int, int]]]:
    """By sheet, the row and column of each. A program wrote them, and they read as empty cells.

    For a file that `read_sheets` has accepted. Only xlsx is looked into.
    """
    if not data.startswith(ZIP):
        return {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {
            name: {
                (int(row) - 1, column_number(letters) - 1)
                for letters, row in _BARE_FORMULA.findall(archive.read(part))
            }
            for name, part in sheet_parts(archive).items()
        }


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    try:
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    except (KeyError, ElementTree.ParseError):
        return {}
    parts = {one.get("Id"): posixpath.join("/xl", one.get("Target", ""))[1:] for one in links}
    return {
        sheet.get("name", ""): parts[value]
        for sheet in book.iterfind(".//{*}sheet")
        for name, value in sheet.items()
        if name.endswith("}id") and parts.get(value) in archive.namelist()
    }


def _chosen(names: list[str], wanted: str) -> list[str]:
    if not wanted:
        return names
    for position, name in enumerate(names, start=1):
        if wanted.casefold() in (name.casefold(), f"#{position}"):
            return [name]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return [names[int(wanted) - 1]]
    raise ReadError(
        f"There is no sheet {quoted(wanted)}. There is {some_of(list(map(quoted, names)))}."
    )


def _check_archive(data: bytes) -> None:
    """Before the library sees it: it makes room for every cell up to the farthest that is used."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise ReadError("Unpacked, this workbook is over the limit of 1 GB. Split it.")
        for name in archive.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                rows = columns = 0
                with archive.open(name) as sheet:
                    while block := sheet.read(1 << 22):
                        if cells := _CELL.findall(block):
                            rows = max(rows, int(cells[-1][1]))
                            columns = max(columns, *map(column_number, {c for c, _ in cells}))
                check_size(rows, columns)


def column_number(letters: bytes) -> int:
    return sum((char - 64) * 26**place for place, char in enumerate(reversed(letters)))


def _grid(workbook: CalamineWorkbook, name: str) -> Grid:
    sheet = workbook.get_sheet_by_name(name)
    check_size(sheet.total_height, sheet.total_width)
    rows = [list(map(_as_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    merged = tuple(
        (top, bottom, left)
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()
        if top < bottom
    )
    return Grid(np.array(rows or [[""]], dtype=object), sheet=name, merged=merged)


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return cell.isoformat() if isinstance(cell, date) else str(cell).replace("\0", "")
