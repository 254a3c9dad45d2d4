"""Error cells, formats of codes and indents in an ods file."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, iterparse

from fdss.tables.cells.looks import Look, code_in
from fdss.tables.parsing.marks import is_error

_TABLE, _STYLE, _NUMBER, _FO = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "style", "datastyle", "xsl-fo-compatible")
)
_LENGTH = re.compile(r"(\d{0,4}\.?\d+)(cm|mm|in|pt|pc)")
_POINTS = {"cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72, "pt": 1, "pc": 12}
MOST_DIGITS, MOST_INDENT = 40, 99

Style = tuple[str, int]  # The format of a code, and the indent.
PLAIN: Style = "", 0


def ods_looks(
    archive: zipfile.ZipFile, sizes: dict[str, tuple[int, int]]
) -> Iterator[tuple[str, Look]]:
    """With its sheet. Cells may repeat to a sheet's end, so only those in its size are given."""
    codes: dict[str, str] = {}
    styles: dict[str, Style] = {}
    defaults: list[str] = []  # Each column's style.
    name, row, height, width = "", 0, 0, 0
    has_formulas = b":formula" in archive.read("content.xml")
    for has_ended, element in _elements(archive):
        if element.tag == f"{_TABLE}table":
            name, row, defaults = element.get(f"{_TABLE}name", ""), 0, []
            height, width = sizes.get(name, (0, 0))
            if set(styles.values()) <= {PLAIN} and not has_formulas:
                return  # Styles come before the sheets, and this saves going through every cell.
        elif not has_ended:
            continue
        elif element.tag == f"{_NUMBER}number-style":
            codes[element.get(f"{_STYLE}name", "")] = _code(element)
        elif element.tag == f"{_STYLE}style":
            styles[element.get(f"{_STYLE}name", "")] = _style(element, styles, codes)
        elif element.tag == f"{_TABLE}table-column":
            columns = _repeated(element, "columns", len(defaults), width)
            defaults += [element.get(f"{_TABLE}default-cell-style-name", "")] * len(columns)
        elif element.tag == f"{_TABLE}table-row":
            if row < height:
                rows = _repeated(element, "rows", row, height)
                for look in _in_row(element, styles, defaults, width):
                    yield from ((name, look._replace(row=one)) for one in rows)
                row = rows.stop
            element.clear()


def _elements(archive: zipfile.ZipFile) -> Iterator[tuple[bool, Element]]:
    for part in ("styles.xml", "content.xml"):
        try:
            with archive.open(part) as file:
                for event, element in iterparse(file, ("start", "end")):
                    yield event == "end", element
        except (KeyError, ParseError):
            continue


def _in_row(
    row: Element, styles: dict[str, Style], defaults: list[str], width: int
) -> Iterator[Look]:
    column, of_row = 0, row.get(f"{_TABLE}default-cell-style-name")
    for cell in row:
        columns = _repeated(cell, "columns", column, width)
        text = "".join(cell.itertext()).strip() if cell.get(f"{_TABLE}formula") else ""
        error = text if text and is_error(text) else ""
        own = cell.get(f"{_TABLE}style-name", of_row)
        for one in columns:
            style = styles.get(own or (defaults[one] if one < len(defaults) else ""), PLAIN)
            if error or style != PLAIN:
                yield Look(0, one, error, *style)
        column = columns.stop


def _repeated(element: Element, what: str, start: int, end: int) -> range:
    count = _whole(element.get(f"{_TABLE}number-{what}-repeated", "1"))
    return range(start, min(start + count, end))


def _whole(text: str) -> int:
    return int(text[:9]) if text.isdecimal() else 0


def _code(style: Element) -> str:
    """As Excel would write the format."""
    pieces = []
    for part in style:
        if part.tag == f"{_NUMBER}text":
            pieces.append(f'"{part.text or ""}"')
        elif part.tag == f"{_NUMBER}number":
            has_decimals = _whole(part.get(f"{_NUMBER}decimal-places", "0"))
            if has_decimals or part.get(f"{_NUMBER}grouping") == "true":
                return ""
            count = min(_whole(part.get(f"{_NUMBER}min-integer-digits", "1")), MOST_DIGITS)
            before = {_whole(one.get(f"{_NUMBER}position", "")): one.text for one in part}
            for place in range(count - 1, -1, -1):  # Counted from the right.
                pieces.append("0" + "".join(f"\\{char}" for char in before.get(place) or ""))
    return code_in("".join(pieces))


def _style(style: Element, styles: dict[str, Style], codes: dict[str, str]) -> Style:
    code, indent = styles.get(style.get(f"{_STYLE}parent-style-name", ""), PLAIN)
    if data_style := style.get(f"{_STYLE}data-style-name"):
        code = codes.get(data_style, "")
    for paragraph in style.iterfind(f"{_STYLE}paragraph-properties"):
        if margin := _LENGTH.fullmatch(paragraph.get(f"{_FO}margin-left", "")):
            indent = min(round(float(margin[1]) * _POINTS[margin[2]] / 5), MOST_INDENT)
    return code, indent
