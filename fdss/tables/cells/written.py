"""Where a sheet's bytes put their cells, counted as the library counts, before it makes room.

Like the library, this is lenient: an XML parser would give up on files that it goes on to read.
"""

import re
from collections.abc import Iterator

from fdss.tables.cells.extent import Written, is_compact

_REST = rb"""(?=[\s/>])((?:[^<>"']++|"[^"]*+"|'[^']*+')*+)>"""
_SKIPPED = rb"!--.*?-->|!\[CDATA\[.*?\]\]>"
_XLSX_TAG = re.compile(rb"<(?:%s|(/?)(?:[\w.-]++:)?(row|c|v|is)%s)" % (_SKIPPED, _REST), re.DOTALL)
_ODS_TAG = re.compile(
    rb"<(?:%s|(/?)table:(table|table-row|table-cell|covered-table-cell)%s)" % (_SKIPPED, _REST),
    re.DOTALL,
)
_ATTRIBUTE = re.compile(rb"""\s([\w:.-]++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)')""")
_REFERENCE = re.compile(rb"\$?([A-Za-z]{0,7})\$?(\d{1,12})")
_USUAL_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"(?: [st]="\w*+")*+ ?/?>')
_ANY_CELL = re.compile(rb"c(?<=[<:]c)[\s/>]")
_ODS_VALUE = re.compile(rb"\soffice:(?:\w+-)?value(?:-type)?\s*=")
_XLSB_ROW, _XLSB_VALUES = 0, range(2, 12)  # Kinds of record in [MS-XLSB].
_PIECE = 1 << 22


def column_number(letters: bytes) -> int:
    return sum((char - 64) * 26**place for place, char in enumerate(reversed(letters)))


def is_plainly_compact(sheet: bytes) -> bool:
    """A quick look, which settles it for an xlsx sheet that is written as Excel would."""
    height = width = count = start = 0
    while start < len(sheet):
        end = sheet.find(b"<", start + _PIECE)
        end = len(sheet) if end < 0 else end
        cells = _USUAL_CELL.findall(sheet, start, end)
        if len(cells) != len(_ANY_CELL.findall(sheet, start, end)):
            return False
        height = max([height, *map(int, {row for _, row in cells})])
        width = max([width, *map(column_number, {letters for letters, _ in cells})])
        start, count = end, count + len(cells)
    return is_compact(height, width, count)


def in_xlsx(sheet: bytes) -> Iterator[Written]:
    """A row or a cell without an `r` follows the one before it."""
    row = column = start = 0
    place, is_filled = (0, 0), False
    for tag in _XLSX_TAG.finditer(sheet):
        closes, name, rest = tag.groups()
        if name == b"row":
            if not closes and (given := _reference(rest)):
                row = int(given[2]) - 1
            if closes or rest.endswith(b"/"):
                row, column = row + 1, 0
        elif name == b"c" and not closes:
            place = row, column
            if (given := _reference(rest)) and given[1]:
                place = int(given[2]) - 1, column_number(given[1].upper()) - 1
            start, column, is_filled = tag.start(), place[1] + 1, False
        elif name == b"c" and is_filled:
            yield Written(*place, 1, (start, tag.end()))
            is_filled = False
        elif name in (b"v", b"is") and closes:
            is_filled = True


def in_ods(content: bytes) -> Iterator[tuple[int, Written]]:
    """With the number of its sheet."""
    sheet, row, rows, column, cell = -1, 0, 0, 0, None
    for tag in _ODS_TAG.finditer(content):
        closes, name, rest = tag.groups()
        if name == b"table" and not closes:
            sheet, row, rows = sheet + 1, 0, 0
        elif name == b"table-row" and not closes:
            row, rows, column = row + rows, _repeats(rest, b"rows"), 0
        elif name and name.endswith(b"cell"):
            if not closes:
                columns = _repeats(rest, b"columns")
                column += columns
                cell = (
                    (tag.start(), columns) if rows * columns and _ODS_VALUE.search(rest) else None
                )
            if cell and (closes or rest.endswith(b"/")):
                (start, columns), cell = cell, None
                blank = b'<table:table-cell table:number-columns-repeated="%d"/>' % columns
                span = start, tag.end()
                yield sheet, Written(row + rows - 1, column - 1, rows * columns, span, blank)


def in_xlsb(sheet: bytes) -> Iterator[Written]:
    row = end = 0
    while (start := end) < len(sheet):
        kind, at = _seven_bits(sheet, start, 2)
        size, at = _seven_bits(sheet, at, 4)
        number, end = int.from_bytes(sheet[at : at + 4], "little"), at + size
        if kind == _XLSB_ROW:
            row = number
        elif kind in _XLSB_VALUES:
            yield Written(row, number, 1, (start, end))


def _seven_bits(data: bytes, at: int, most: int) -> tuple[int, int]:
    """A number whose bytes each say whether another follows, and where it ends."""
    number = 0
    for place, byte in enumerate(data[at : at + most]):
        number |= (byte & 127) << 7 * place
        if byte < 128:
            return number, at + place + 1
    return number, at + most


def _attribute(tag: bytes, name: bytes) -> bytes:
    found: dict[bytes, bytes] = {key: one or other for key, one, other in _ATTRIBUTE.findall(tag)}
    return found.get(name, b"")


def _reference(tag: bytes) -> re.Match[bytes] | None:
    return _REFERENCE.fullmatch(_attribute(tag, b"r")) if tag else None


def _repeats(tag: bytes, what: bytes) -> int:
    if b"-repeated" not in tag:
        return 1
    text = _attribute(tag, b"table:number-%s-repeated" % what)
    text = re.sub(rb"&#(?:x0*3(\d)|0*(4[89]|5[0-7]));", _digit, text).removeprefix(b"+")
    return int(text.lstrip(b"0")[:12] or b"0") if text.isdigit() else 1


def _digit(entity: re.Match[bytes]) -> bytes:
    return bytes(entity[1] or [int(entity[2])])
