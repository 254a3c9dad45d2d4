"""All that is done with a workbook's bytes. It runs isolated, so it imports little: no NumPy."""

import io
import marshal
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook

from fdss.tables.cells import archive as archives
from fdss.tables.cells.archive import ODS_CONTENT, TooMuchUnpackedError
from fdss.tables.cells.extent import (
    Extent,
    Place,
    Room,
    TooLargeError,
    Written,
    extent_of,
    is_compact,
)
from fdss.tables.cells.looks import Look
from fdss.tables.cells.ods_looks import ods_looks
from fdss.tables.cells.xlsx_looks import formulas_without_value, styles_in, xlsx_looks
from fdss.tables.limits import MAX_FILE_BYTES, MAX_GRID_CELLS, MAX_SHEETS

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class TooManySheetsError(Exception):
    pass


class TooMuchTextError(Exception):
    pass


class DamagedError(Exception):
    pass


@dataclass
class Sheet:
    name: str
    rows: bytes  # Lists of texts, by `marshal`, which needs less time and memory than `pickle`.
    height: int
    width: int
    characters: int
    merged: list[tuple[int, int, int]]
    strays: list[Place]
    looks: list[Look] = field(default_factory=list)
    has_lost_looks: bool = False
    bare_formulas: set[Place] = field(default_factory=set)


def unpack(data: bytes, wanted: str) -> tuple[list[str], list[Sheet]] | Exception:
    """The names of all sheets, and the wanted one or all. A refusal is returned, not raised."""
    try:
        return _unpack(data, wanted)
    except (TooLargeError, TooManySheetsError, TooMuchTextError, TooMuchUnpackedError) as error:
        return error
    except (MemoryError, ImportError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in the Rust library is not an Exception.
        if "PyObject pointer is null" in str(error):  # Its panic when Python has no memory left.
            raise MemoryError from None
        return DamagedError(repr(error))


def _unpack(data: bytes, wanted: str) -> tuple[list[str], list[Sheet]]:
    archive = archives.opened(data) if data.startswith(ZIP) else None
    is_ods = archive is not None and ODS_CONTENT in archive.namelist()
    mended, numbered = archives.ods_without_strays(archive) if archive and is_ods else (None, {})
    book = CalamineWorkbook.from_filelike(io.BytesIO(mended or data))
    names = book.sheet_names
    if len(chosen := _chosen(names, wanted)) > MAX_SHEETS:
        raise TooManySheetsError
    strays, parts = {name: numbered.get(at, []) for at, name in enumerate(names)}, {}
    if archive and not is_ods:
        every = archives.sheet_parts(archive, chosen)
        parts = {name: every[name] for name in chosen if name in every}
        mended, strays = archives.without_strays(archive, parts)
        book = CalamineWorkbook.from_filelike(io.BytesIO(mended)) if mended else book
    room, sheets, characters = Room(), [], 0
    for name in chosen:
        sheets.append(_sheet(book, name, strays.get(name, []), room))
        if (characters := characters + sheets[-1].characters) > MAX_FILE_BYTES:
            raise TooMuchTextError
    del book
    if archive is None:
        _add_xls_looks(data, sheets)
    elif is_ods:
        looks = ods_looks(archive, {one.name: (one.height, one.width) for one in sheets})
        by_name = {one.name: one for one in sheets}
        for name, look in looks:
            by_name[name].looks.append(look)
    else:
        _add_xlsx_looks(archive, parts, sheets)
    return names, sheets


def _chosen(names: list[str], wanted: str) -> list[str]:
    if not wanted:
        return names
    for position, name in enumerate(names, start=1):
        if wanted.casefold() in (name.casefold(), f"#{position}"):
            return [name]
    is_number = wanted.isdecimal() and len(wanted) < 9 and int(wanted) > 0
    return names[int(wanted) - 1 : int(wanted)] if is_number else []


def _sheet(book: CalamineWorkbook, name: str, strays: list[Place], room: Room) -> Sheet:
    """Its size is checked again, as nothing has looked at an xls file yet."""
    sheet = book.get_sheet_by_name(name)
    merged, (last_row, last_column) = _merged(sheet), sheet.end or (0, 0)
    if (last_row + 1) * (last_column + 1) > MAX_GRID_CELLS:
        raise TooLargeError(name, Extent(last_row + 1, last_column + 1, 0))
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False) or [[""]]
    del sheet
    extent = Extent(len(rows), len(rows[0]), sum(len(row) - row.count("") for row in rows))
    if not is_compact(extent.height, extent.width, extent.written):
        extent = extent_of(_written(rows)) if extent.written else Extent(1, 1, 0)
        strays = strays + [one[:2] for one in _written(rows) if not extent.holds(one)]
        rows = [row[: extent.width] for row in rows[: extent.height]]
    room.take(name, extent)
    texts: dict[str, str] = {}
    for row in rows:
        row[:] = [_as_text(cell, texts) for cell in row]
    characters = sum(sum(map(len, row)) for row in rows)
    return Sheet(name, marshal.dumps(rows), extent.height, extent.width, characters, merged, strays)


def _written(rows: list[list[Any]]) -> Iterator[Written]:
    for at, row in enumerate(rows):
        if row.count("") < len(row):
            yield from (Written(at, column) for column, cell in enumerate(row) if cell != "")


def _as_text(cell: object, texts: dict[str, str]) -> str:
    """Equal texts become one object."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    text = cell.isoformat() if isinstance(cell, date) else str(cell).replace("\0", "")
    return texts.setdefault(text, text)


def _merged(sheet: CalamineSheet) -> list[tuple[int, int, int]]:
    """The first and last row and the column of each, but for those that overlap another."""
    ranges = sheet.merged_cell_ranges or ()
    merged: list[tuple[int, int, int]] = []
    for left, top, bottom in sorted((left, top, bottom) for (top, left), (bottom, _) in ranges):
        if top < bottom and not (merged and merged[-1][2] == left and top <= merged[-1][1]):
            merged.append((top, bottom, left))
    return merged


def _add_xls_looks(data: bytes, sheets: list[Sheet]) -> None:
    from fdss.tables.cells.xls_looks import xls_looks  # Its library is slow to import.

    looks = xls_looks(data, [one.name for one in sheets])
    for sheet in sheets:
        sheet.looks, sheet.has_lost_looks = looks.get(sheet.name, []), sheet.name not in looks


def _add_xlsx_looks(archive: ZipFile, parts: dict[str, str], sheets: list[Sheet]) -> None:
    """An xlsb file gives none, for want of a library that reads its formats."""
    styles = styles_in(archive)
    for sheet in sheets:
        if (part := parts.get(sheet.name, "")).endswith(".xml"):
            written = archive.read(part)
            sheet.looks = list(xlsx_looks(written, styles))
            sheet.bare_formulas = formulas_without_value(written)
