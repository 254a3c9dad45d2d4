import io
import zipfile
from datetime import date

import openpyxl
import pytest

from fdss.tables.errors import AmbiguityError
from tests.fdss.tables.conftest import plain

ODS = "application/vnd.oasis.opendocument.spreadsheet"


def test_two_sheets_with_tables_are_a_question(read):
    workbook, packed = openpyxl.Workbook(), io.BytesIO()
    for sheet, value in ((workbook.active, 1.234), (workbook.create_sheet("South"), 2)):
        for row in (["month", "sales"], [date(2024, 1, 1), value], [date(2024, 2, 1), value]):
            sheet.append(row)
    workbook.save(packed)
    with pytest.raises(AmbiguityError, match=r"--sheet.*South"):
        read(packed.getvalue())
    assert plain(read(packed.getvalue(), sheet="south")) == {"sales": ("2024-01-01", [2, 2])}
    assert plain(read(packed.getvalue(), sheet="#1"))["sales"][1] == [1.234, 1.234]


def test_an_open_document_sheet_is_read(read):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    table = (["year", "sales"], [2020, 5], [2021, 6])
    rows = "".join(
        f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in table
    )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("mimetype", ODS)
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Sales">{rows}</table:table>')
    assert plain(read(packed.getvalue())) == {"sales": ("2020-01-01", [5, 6])}


@pytest.mark.parametrize(
    ("name", "encoding"), [("Crème", "cp1252"), ("Продажи в Москве", "cp1251")]
)
def test_a_windows_code_page_is_detected(read, name, encoding):
    assert list(plain(read(f"year,{name}\n2020,1\n2021,2".encode(encoding)))) == [name]


def test_a_code_page_can_be_named(read):
    assert list(plain(read("year,Łódź\n2020,1\n2021,2".encode("cp1250"), encoding="cp1250"))) == [
        "Łódź"
    ]
