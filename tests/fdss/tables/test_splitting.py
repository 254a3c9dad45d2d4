"""The quick ways of splitting a text give the cells that Python's own csv module gives."""

import csv

import numpy as np
import pytest

from fdss.tables.cells import delimited
from fdss.tables.cells.grid import distinct

WIDE = [",".join(f"{row}.{column}" for column in range(15)) for row in range(1, 9)]


def as_csv_reads(lines):
    rows = list(csv.reader([f"{line}\n" for line in lines], skipinitialspace=True))
    return [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]


def test_a_wide_table_of_varied_numbers():
    starts = ["a", '"a, b"', '"a ""b"""', '12" pipe', '"two\nlines"', "#3", "é ", "", '"a"b', "\ta"]
    rest = ",1" * 14
    for odd in [*(one + rest for one in starts), "", "Title", f"a,b{rest}", f'a, "b"{rest[2:]}']:
        lines = [*WIDE, odd, *WIDE]
        assert delimited.split_text("\n".join(lines)).cells.tolist() == as_csv_reads(lines), odd


@pytest.mark.parametrize("odd", [["x,y,z"], [""] * 9, ["x"] * 9])
def test_odd_rows_at_the_edge_of_a_chunk(monkeypatch, odd):
    monkeypatch.setattr(delimited, "CHUNK_ROWS", 4)
    for before in (127, 128, 129):
        lines = [f"a,{row}.5" for row in range(before)] + odd + ["b,NA"]
        assert delimited.split_text("\n".join(lines)).cells.tolist() == as_csv_reads(lines)


def test_equal_texts_get_one_code_whether_or_not_they_are_one_object():
    cells = np.array(["may", "june", " may"] * 400 + ["JUNE".lower(), "july"], dtype=object)
    codes, texts = distinct(cells)
    assert (codes.tolist(), texts) == ([0, 1, 0] * 400 + [1, 2], ["may", "june", "july"])
