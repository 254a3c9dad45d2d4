"""Every kind of workbook is read as it is shown."""

import io
import zipfile
from pathlib import Path

import pytest

from tests.fdss.tables.conftest import plain, said

# The same sheet as `ods()`, written by xlwt.
XLS = Path(__file__).parent / "workbooks" / "formatted.xls"
SPACES = {"office": "office", "table": "table", "text": "text", "style": "style"}
SPACES |= {"number": "datastyle", "fo": "xsl-fo-compatible"}
STYLES = """
<number:number-style style:name="N1">
  <number:number number:decimal-places="0" number:min-integer-digits="5"/>
</number:number-style>
<number:number-style style:name="N2">
  <number:number number:decimal-places="0" number:min-integer-digits="6">
    <number:embedded-text number:position="3">-</number:embedded-text>
  </number:number>
</number:number-style>
<style:style style:name="inner"><style:paragraph-properties fo:margin-left="0.353cm"/></style:style>
<style:style style:name="ce1" style:parent-style-name="inner" style:data-style-name="N1"/>
<style:style style:name="ce2" style:parent-style-name="inner" style:data-style-name="N2"/>
"""


def ods():
    def cell(value, style=""):
        kind = "float" if isinstance(value, int) else "string"
        given = f'office:value="{value}"' if kind == "float" else f'office:string-value="{value}"'
        styled = f' table:style-name="{style}"' * bool(style)
        return f'<table:table-cell office:value-type="{kind}" {given}{styled}/>'

    error = (
        '<table:table-cell table:formula="of:=1/0" office:value-type="string" '
        'office:string-value=""><text:p>#DIV/0!</text:p></table:table-cell>'
    )
    rows = [
        [cell("Item", "Default"), *map(cell, ["Jan-24", "Feb-24", "Mar-24"])],
        [cell("Kitchen", "Default"), *map(cell, [30, 12, 32])],
        map(cell, [123, 10, 12, 11]),
        [cell(4567, "ce2"), cell(20), error, cell(21)],
    ]
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in SPACES.items()
    )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}>{STYLES}"
            f'<table:table table:name="Notes"><table:table-row>{cell("From the ERP")}'
            '</table:table-row></table:table><table:table table:name="Sales">'
            f'<table:table-column table:default-cell-style-name="ce1"/>{body}'
            '<table:table-row table:number-rows-repeated="1048000">'
            '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
            "</table:table></office:document-content>",
        )
    return packed.getvalue()


@pytest.mark.parametrize("content", [ods, XLS.read_bytes], ids=["ods", "xls"])
def test_codes_indents_and_errors_are_seen(read, content):
    reading = read(content())
    assert plain(reading) == {
        "00123": ("2024-01-01", [10, 12, 11]),
        "004-567": ("2024-01-01", [20, None, 21]),
    }
    assert reading.series[0].attributes == {"Group": "Kitchen"}
    assert "“#DIV/0!” in row 4, column C" in said(reading)
