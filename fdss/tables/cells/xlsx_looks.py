"""Error cells, formats of codes and indents in an xlsx file."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from fdss.tables.cells.looks import Look, code_in
from fdss.tables.cells.workbook import column_number, sheet_parts

_OPENING = rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"'
_ERROR = re.compile(_OPENING + rb'[^>]* t="e"[^>/]*>.*?(?:v>(#[^<]*)<|</(?:\w+:)?c>)', re.DOTALL)


def xlsx_looks(archive: zipfile.ZipFile, name: str) -> Iterator[Look]:
    if not (part := sheet_parts(archive).get(name, "")).endswith(".xml"):
        return
    sheet = archive.read(part)
    for letters, row, error in _ERROR.findall(sheet) if b' t="e"' in sheet else ():
        shown = error.decode(errors="replace") or "#VALUE!"
        yield Look(int(row) - 1, column_number(letters) - 1, shown)
    if styles := _styles(archive):
        styled = _OPENING + rb'[^>]* s="(%s)"' % "|".join(map(str, styles)).encode()
        for letters, row, style in re.findall(styled, sheet):
            yield Look(int(row) - 1, column_number(letters) - 1, "", *styles[int(style)])


def _styles(archive: zipfile.ZipFile) -> dict[int, tuple[str, int]]:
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
