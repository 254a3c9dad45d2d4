import io
import zipfile

import pytest
import xlsxwriter

from fdss.tables.cells.delimited import split_text
from fdss.tables.cells.grid import Grid
from fdss.tables.errors import ReadError
from fdss.tables.lists.events import read_events
from fdss.tables.lists.plans import read_plans
from fdss.tables.options import ReadOptions
from fdss.tables.precedent import Precedent
from fdss.tables.reader import read_file
from fdss.tables.reading import Notes
from fdss.tables.timeline import Timeline
from forecasting.frequency import Frequency


def test_a_file_over_200_mb_is_refused(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(ReadError, match="limit of 200 MB"):
        read_file(tmp_path / "large.csv")


def test_a_workbook_that_would_unpack_to_over_a_gigabyte_is_refused(read):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "<x/>")
        archive.filelist[0].file_size = 1_000_000_001
    with pytest.raises(ReadError, match="limit of 1 GB"):
        read(packed.getvalue())


def test_a_workbook_with_a_cell_in_its_far_corner_is_refused(read):
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write(0, 0, 1)
        sheet.write(1_000_000, 16_000, 1)
    with pytest.raises(ReadError, match="65,000,000 cells"):
        read(packed.getvalue())


def test_a_mistyped_year_does_not_become_millions_of_hours(read):
    with pytest.raises(ReadError, match="Is one of its dates wrong"):
        read("ds,y|2024-01-01 00:00,1|2024-01-01 01:00,2|2924-01-01 02:00,3")


def test_gaps_that_add_up_to_too_many_values_are_refused(read):
    days = ("1900-01-01", "1900-01-02", "2100-01-02")
    with pytest.raises(ReadError, match="limit of 20,000,000"):
        read("series,ds,y|" + "|".join(f"s{key},{day},1" for key in range(300) for day in days))


def test_too_many_series_are_refused(read):
    with pytest.raises(ReadError, match="200,001 series"):
        read("series,2020,2021|" + "|".join(f"s{key},1,2" for key in range(200_001)))


def test_a_row_of_too_many_cells_is_refused(read):
    with pytest.raises(ReadError, match="limit of 201,000 columns"):
        read("a,b|" + "," * 1_000_000)


def test_one_long_row_does_not_widen_many_short_ones(read):
    with pytest.raises(ReadError, match="has 100,001 cells, and nearly all others"):
        read("ds,y|" + "2020,1|" * 200 + "," * 100_000)


def test_very_wide_rows_are_split_like_any_others():
    cells = split_text('1,"a,\nb", c' + ",1" * 3_000 + "\n\n2\n").cells
    assert cells[:, :3].tolist() == [["1", "a,\nb", "c"], ["", "", ""], ["2", "", ""]]
    with pytest.raises(ReadError, match="quote opens in row 2"):
        split_text("1," * 3_000 + '\n1,"2\n3\n')


def test_spaces_before_a_document_are_passed_once():
    """Otherwise these would take hours."""
    with pytest.raises(ReadError, match="not a table"):
        split_text(" " * 10**6 + "<html>")
    with pytest.raises(ReadError, match="never ends"):
        split_text(" " * 10**6 + "x" * 10**6)


def test_a_list_with_very_many_columns_is_read(tmp_path):
    """With a search of the header for each, this would take many minutes."""
    headings = ",".join(f"h{at}" for at in range(30_000))
    (path := tmp_path / "events.csv").write_text(f"name,start,{headings}\nFair,2024-01-01,,x\n")
    assert read_events(path, Timeline(Frequency.DAILY))[0].narrowing == {"h1": "x"}


def test_a_plan_by_quarters_does_not_become_millions_of_hours(tmp_path):
    rows = "".join(f"2024-Q1,1,s{key}\n" for key in range(3_000))  # Each is 91 days of 24 hours.
    (path := tmp_path / "plan.csv").write_text(f"period,price,series\n{rows}")
    options = ReadOptions(precedent=Precedent(drivers=("price",)))
    with pytest.raises(ReadError, match="6,552,000 values"):
        read_plans(path, Timeline(Frequency.HOURLY), options, Notes())


def test_too_many_lines_are_refused():
    with pytest.raises(ReadError, match="25,000,000 lines"):
        split_text("1" + "\n" * 25_000_001)


def test_the_key_is_found_among_thousands_of_columns(read):
    """Trying all the others without each would take minutes."""
    header = "item,date,sales" + "".join(f",remark {chr(0x4E00 + at)}" for at in range(3_000))
    rows = [f"{key},{year},1" + f",{key}x" * 3_000 for key in "ab" for year in (2020, 2021)]
    assert [one.key for one in read("|".join([header, *rows])).series] == ["a", "b"]


def test_totals_are_found_beside_thousands_of_text_columns(read):
    """Setting each of them against all others would take minutes."""
    header = "item" + "".join(f",remark {chr(0x4E00 + at)}" for at in range(3_000)) + ",2020,2021"
    lines = [("a", "1,2"), ("b", "3,5"), ("Total", "4,7")]
    rows = [f"{name}," * 3_001 + values for name, values in lines]
    assert [one.key for one in read("|".join([header, *rows])).series] == ["a", "b"]


def test_a_header_row_is_not_fetched_again_for_each_column(read, monkeypatch):
    fetched, row = [], Grid.row
    monkeypatch.setattr(Grid, "row", lambda grid, at: fetched.append(at) or row(grid, at))
    names = "".join(f",{chr(0x4E00 + at)}" for at in range(1_000))
    values = [f"2024-0{month}" + ",1" * 1_000 for month in (1, 2, 3)]
    assert len(read("|".join(["Sales report", f"month{names}", *values])).series) == 1_000
    assert len(fetched) < 1_000


def test_a_new_note_is_not_compared_with_all_before_it():
    """A file of thousands of blocks may have a note for each."""
    notes = Notes()
    for number in [*range(50_000), 0]:
        notes.say(str(number))
    assert len(notes) == 50_000
