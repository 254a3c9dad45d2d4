"""No workbook ends the process that reads it."""

import os
import signal
import struct
import subprocess
import sys

import pytest
from celery.exceptions import SoftTimeLimitExceeded

from fdss.tables import limits
from fdss.tables.cells import isolation, unpacking
from fdss.tables.cells.extent import TooLargeError
from fdss.tables.cells.written import in_xlsx, is_plainly_compact
from fdss.tables.errors import ReadError
from fdss.tables.lists.lines import read_lines
from tests.fdss.tables.conftest import plain, said
from tests.fdss.tables.handmade import ods, ods_cell, ods_row, unzipped, xls, xlsb, xlsx

SALES = {"sales": ("2020-01-01", [5, 6])}
FAR = '<row r="1048576"><c t="s" r="XFD1048576"><v>0</v></c></row>'
EMPTY_ROWS = ods_row(ods_cell("", 16_384), 1_048_572)
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="It needs Linux's limits.")


def with_a_false_size(data):
    """The last part, which is the sheet, claims 100 bytes."""
    at = data.rindex(b"PK\x01\x02") + 24
    return data[:at] + struct.pack("<I", 100) + data[at + 4 :]


@pytest.mark.parametrize(
    ("content", "stray"),
    [
        (xlsx(FAR), "XFD1048576"),
        (xlsx(FAR.replace("XFD", "J"), part="elsewhere.dat"), "J1048576"),
        (with_a_false_size(xlsx(FAR)), "XFD1048576"),
        (xlsb((1_048_575, 16_383, "x")), "XFD1048576"),
        (xls((65_535, 9, "x")), "J65536"),
        (ods(EMPTY_ROWS + ods_row(ods_cell("", 16_383) + ods_cell("x"))), "XFD1048576"),
    ],
    ids=["xlsx", "another part", "false size", "xlsb", "xls", "ods"],
)
def test_a_stray_cell_is_named_and_the_table_is_read(read, content, stray):
    reading = read(content)
    assert plain(reading) == SALES
    assert f"far from the table on “S1”: {stray}." in said(reading)


@pytest.mark.parametrize(
    "row",
    [
        "<row><c t='s' r = 'c9'><v>0</v></c></row>",
        '<x:row><x:c\nr="C9"><x:v>1</x:v></x:c></x:row>',
        '<row r="9"><c/><c></c><c><v>1</v></c></row>',
        '<row r="7"/><row></row><row><c r="B9"/><c><v>1</v></c></row>',
        """<row><c note='> r="A1"' r="C9"><v>1</v></c></row>""",
        '<row><c r="A4" r="C9"><v>1</v></c></row>',
        '<row r="9"><!-- <row r="4"> --><c/><c/><c><v>1</v></c></row>',
    ],
)
def test_the_guard_puts_a_cell_where_the_library_does(row):
    data = xlsx(row)
    sheet = unzipped(data)["xl/worksheets/sheet1.xml"]
    assert not is_plainly_compact(sheet)
    assert list(in_xlsx(sheet))[-1][:2] == (8, 2)
    _, [found] = unpacking.unpack(data, "")
    assert (found.height, found.width) == (9, 3)


def test_empty_rows_to_the_end_of_an_ods_sheet_are_nothing(read):
    reading = read(ods(EMPTY_ROWS))
    assert plain(reading) == SALES
    assert "far from" not in said(reading)


def test_a_small_file_may_not_span_millions_of_cells(read):
    with pytest.raises(ReadError, match=r"row 1,048,003 and column BH, but nearly all"):
        read(ods(ods_row(ods_cell(1, 60), 1_048_000)))
    scattered = "".join(f'<row r="{row}000"><c><v>1</v></c></row>' for row in range(1, 300))
    assert isinstance(unpacking.unpack(xlsx(scattered, sheets=2), ""), TooLargeError)


def test_cells_far_below_a_list_are_refused_if_they_may_be_a_line():
    with pytest.raises(ReadError, match="A900001 and B900001"):
        read_lines(xlsb((900_000, 0, 2022), (900_000, 1, 7)), ["year"])


def test_sheets_and_repeated_text_are_counted(monkeypatch):
    assert isinstance(unpacking.unpack(xlsx(sheets=1_001), ""), unpacking.TooManySheetsError)
    monkeypatch.setattr(unpacking, "MAX_FILE_BYTES", 10_000)
    data = xlsx('<row><c t="s"><v>0</v></c></row>' * 11, shared="x" * 1_000)
    assert isinstance(unpacking.unpack(data, ""), unpacking.TooMuchTextError)


def test_a_cell_is_merged_once():
    ranges = "".join(f'<mergeCell ref="{one}"/>' for one in ["A1:A3", "A2:A3", "A1:A3", "B2:B3"])
    _, [sheet] = unpacking.unpack(xlsx(after=f"<mergeCells>{ranges}</mergeCells>"), "")
    assert sheet.merged == [(0, 2, 0), (1, 2, 1)]


@on_linux
def test_an_allocation_that_no_guard_foresaw_is_a_refusal(read):
    with pytest.raises(ReadError, match="needs more memory"):
        read(xls((65_535, 65_535, 1)))


@on_linux
@pytest.mark.parametrize(
    ("call", "error"),
    [
        ((bytearray, 10**9), isolation.OutOfMemoryError),
        ((os.abort,), isolation.CrashError),
        ((signal.raise_signal, signal.SIGXCPU), isolation.OutOfTimeError),
        ((signal.raise_signal, signal.SIGTERM), RuntimeError),
    ],
)
def test_the_way_that_a_child_ends_gives_the_cause(call, error):
    with pytest.raises(error):
        isolation.isolated(*call, memory=500_000_000, seconds=60)


def test_a_workbook_that_takes_too_long_is_not_called_damaged(read, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_SECONDS", 0)
    with pytest.raises(ReadError, match="takes longer"):
        read(xlsx())


@pytest.mark.parametrize("error", [SoftTimeLimitExceeded, MemoryError])
def test_the_callers_own_limits_pass_through_and_end_the_child(read, monkeypatch, error):
    children = []

    def interrupted(child, *arguments, **options):
        children.append(child)
        raise error

    monkeypatch.setattr(subprocess.Popen, "communicate", interrupted)
    with pytest.raises(error):
        read(xlsx())
    assert children[0].returncode is not None


def test_the_child_needs_no_large_library():
    code = f"import sys, {unpacking.__name__}, {isolation.__name__}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "django", "xlrd"} & set(loaded)
