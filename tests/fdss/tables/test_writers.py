import csv
import io

import openpyxl
import pytest

from fdss.tables.writing.workbook_writer import Figure, write_xlsx
from fdss.tables.writing.writer import defused, write_csv


@pytest.mark.parametrize("note", ["see\r=1+1", "see\n=1+1", "see\r\n=1+1"])
def test_a_line_end_in_a_cell_starts_no_row(note):
    stream = io.StringIO(newline="")
    write_csv(stream, defused([["a", note], ["b", "c"]]))
    assert stream.getvalue() == f'a,"{note}"\nb,c\n'
    assert list(csv.reader(io.StringIO(stream.getvalue(), newline=""))) == [["a", note], ["b", "c"]]


def written(rows):
    write_xlsx(stream := io.BytesIO(), rows)
    return openpyxl.load_workbook(stream)


def test_columns_past_excels_last_go_on_to_another_sheet():
    first, second = written([["key", *map(str, range(16_390))], ["a", *range(16_390)]])
    assert first.max_column == 16_384
    assert [cell.value for cell in second[2]] == ["a", *range(16_383, 16_390)]


def test_a_figure_shows_few_digits_and_keeps_them_all():
    cell = written([["a", "b"], ["x", Figure(1832.607396, 1)]]).active["B2"]
    assert (cell.value, cell.number_format) == (1832.607396, "#,##0.0")


def test_text_that_looks_like_a_workbooks_own_markup_makes_no_formula():
    note = '<r><t>a</t></r></is></c><c r="C2"><f>1+1</f></c><c r="D2" t="inlineStr"><is><r></r>'
    row = written([["key", "note"], ["a", note]]).active[2]
    assert [(cell.value, cell.data_type) for cell in row] == [("a", "s"), (note, "s")]
