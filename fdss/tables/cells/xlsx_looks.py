"""Error cells, formats of codes and indents in an xlsx file."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from fdss.tables.cells.extent import Place
from fdss.tables.cells.looks import Look, code_in
from fdss.tables.cells.written import column_number

_OPENING = rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"'
_FORMULA = rb"<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
_ERROR = re.compile(
    _OPENING + rb'[^<>]* t="e"[^<>/]*>\s*(?:%s)?(?:<(?:\w+:)?v>(#[^<]*)<)?' % _FORMULA
)
_STYLED = re.compile(_OPENING + rb'[^<>]* s="(\d{1,9})"')
_BARE_FORMULA = re.compile(  # With t="str", an empty value is the formula's result.
    _OPENING
    + rb'(?![^<>]*t="str")[^<>/]*>\s*'
    + _FORMULA
    + rb"(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>"
)


def xlsx_looks(sheet: bytes, styles: dict[int, tuple[str, int]]) -> Iterator[Look]:
    for letters, row, error in _ERROR.findall(sheet) if b' t="e"' in sheet else ():
        shown = error.decode(errors="replace") or "#VALUE!"
        yield Look(int(row) - 1, column_number(letters) - 1, shown)
    for cell in _STYLED.finditer(sheet) if styles else ():
        if style := styles.get(int(cell[3])):
            yield Look(int(cell[2]) - 1, column_number(cell[1]) - 1, "", *style)


def formulas_without_value(sheet: bytes) -> set[Place]:
    """A program wrote them, and they read as empty cells."""
    cells = _BARE_FORMULA.findall(sheet) if b"<f" in sheet or b":f" in sheet else ()
    return {(int(row) - 1, column_number(letters) - 1) for letters, row in cells}


def styles_in(archive: zipfile.ZipFile) -> dict[int, tuple[str, int]]:
    """The format of a code and the indent, for the styles that have either."""
    try:
        root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    except (KeyError, ElementTree.ParseError):
        return {}
    codes = {
        one.get("numFmtId"): code_in(one.get("formatCode", ""))
        for one in root.iterfind("{*}numFmts/{*}numFmt")
    }
    styles = {}
    for number, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        alignment = style.find("{*}alignment")
        indent = "" if alignment is None else alignment.get("indent", "")
        found = codes.get(style.get("numFmtId"), ""), int(indent[:2]) if indent.isdecimal() else 0
        if any(found):
            styles[number] = found
    return styles
