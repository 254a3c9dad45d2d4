"""Workbooks written by hand, so that they can hold what no spreadsheet would write."""

import io
import struct
import zipfile
from xml.sax.saxutils import escape

TABLE = [["year", "sales"], [2020, 5], [2021, 6]]
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)


def zipped(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _links(kind, target):
    link = f'<Relationship Id="r1" Type="{LINKS}/{kind}" Target="{target}"/>'
    return f"<Relationships>{link}</Relationships>"


def xlsx(more="", *, after="", table=TABLE, shared="x", sheets=1, part="worksheets/sheet1.xml"):
    """The table, then `more` rows. What comes `after` follows the cells."""

    def cell(row, column, value):
        opening = f'<c r="{chr(65 + column)}{row}"'
        if isinstance(value, str):
            return f'{opening} t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return f"{opening}><v>{value}</v></c>"

    rows = "".join(
        f'<row r="{row}">{"".join(cell(row, *one) for one in enumerate(values))}</row>'
        for row, values in enumerate(table, start=1)
    )
    names = "".join(f'<sheet name="S{at + 1}" r:id="r1"/>' for at in range(sheets))
    return zipped(
        {
            "_rels/.rels": _links("officeDocument", "xl/workbook.xml"),
            "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}">'
            f"<sheets>{names}</sheets></workbook>",
            "xl/_rels/workbook.xml.rels": _links("worksheet", part),
            "xl/sharedStrings.xml": f"<sst><si><t>{shared}</t></si></sst>",
            f"xl/{part}": f'<worksheet xmlns="{MAIN}" xmlns:x="{MAIN}">'
            f"<sheetData>{rows}{more}</sheetData>{after}</worksheet>",
        }
    )


def ods_cell(value="", times=1):
    opening = f'<table:table-cell table:number-columns-repeated="{times}"'
    if value == "":
        return f"{opening}/>"
    if isinstance(value, str):
        return f'{opening} office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
    return f'{opening} office:value-type="float" office:value="{value}"/>'


def ods_row(cells, times=1):
    return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'


def ods(more="", *, table=TABLE, sheets=1):
    rows = "".join(ods_row("".join(map(ods_cell, row))) for row in table) + more
    body = "".join(
        f'<table:table table:name="S{at + 1}">{rows}</table:table>' for at in range(sheets)
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content {SPACES}>{body}</office:document-content>",
        }
    )


def _placed(table, more):
    return [(r, c, one) for r, row in enumerate(table) for c, one in enumerate(row)] + list(more)


def xlsb(*more, table=TABLE):
    """The table, and `more` cells as row, column and value. The records are those of [MS-XLSB]."""

    def seven_bits(number):
        return (
            bytes([number & 127 | 128]) + seven_bits(number >> 7)
            if number > 127
            else bytes([number])
        )

    def record(kind, body=b""):
        return seven_bits(kind) + seven_bits(len(body)) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    cells = b""
    for row, column, value in _placed(table, more):
        kind, body = (6, text(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
        cells += record(0, struct.pack("<I13x", row))
        cells += record(kind, struct.pack("<I4x", column) + body)
    sheet = record(156, struct.pack("<II", 0, 1) + text("r1") + text("S1"))
    return zipped(
        {
            "_rels/.rels": _links("officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(131) + sheet + record(144) + record(157) + record(132),
            "xl/_rels/workbook.bin.rels": _links("worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": b"".join(
                [record(129), record(148, bytes(16)), record(145), cells, record(146), record(130)]
            ),
        }
    )


def xls(*more, table=TABLE):
    """As `xlsb`. The records are those of [MS-XLS], in the one stream of an [MS-CFB] file."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def opening(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def entry(name, kind, child, start, size):
        title = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBBiii36xiQ", title, len(title), kind, 1, -1, -1, child, start, size
        )

    stream = opening(5) + record(0xE0, bytes(20))
    stream += record(0x85, struct.pack("<I2xBx", len(stream) + 18, 2) + b"S1") + record(10)
    stream += opening(16)
    for row, column, value in _placed(table, more):
        place = struct.pack("<HH2x", row, column)
        if isinstance(value, str):
            stream += record(
                0x204, place + struct.pack("<HB", len(value), 1) + value.encode("utf-16-le")
            )
        else:
            stream += record(0x203, place + struct.pack("<d", value))
    count = max(8, len(stream) // 512 + 2)  # At most 126, for which one sector lists the chain.
    chain = struct.pack("<128i", -3, -2, *range(3, count + 2), -2, *[-1] * (126 - count))
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x8i109i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0, *[-1] * 108
    )
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 512 * count)
    return (
        header + chain + folder.ljust(512, b"\0") + (stream + record(10)).ljust(512 * count, b"\0")
    )
