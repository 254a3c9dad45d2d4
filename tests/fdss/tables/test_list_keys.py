"""Prices, events and plans name a series as its history does."""

import pytest

from fdss.tables.lists.events import read_events
from fdss.tables.lists.lines import read_lines
from fdss.tables.lists.plans import read_plans
from fdss.tables.options import ReadOptions
from fdss.tables.precedent import Precedent
from fdss.tables.reading import Notes
from fdss.tables.timeline import Timeline
from forecasting.frequency import Frequency
from tests.fdss.tables.test_reports import workbook

MONTHS = Timeline(Frequency.MONTHLY)


def padded(text):
    return workbook(lambda sheet: setattr(sheet["A2"], "number_format", "00000"), List=text)


@pytest.mark.parametrize("key", ["00123", "123"])
def test_a_formatted_code_finds_its_series(tmp_path, key):
    known, path = Precedent(keys={key, "Kettle"}, drivers=["price"]), tmp_path / "list"
    options = ReadOptions(precedent=known)
    assert read_lines(padded("series,price|123,2"), ["series"], known)[0].texts("series") == [key]
    path.write_bytes(padded("series,name,start|123,Fair,2024-03"))
    assert read_events(path, MONTHS, options)[0].narrowing == {"series": key}
    path.write_bytes(padded("series,period,price|123,2024-03,2"))
    assert read_plans(path, MONTHS, options, Notes())[0].narrowing == (("series", key),)


def test_letter_case_and_the_code_page_are_the_datasets():
    known = Precedent(keys={"Łódź Nord", "ab", "aB"}, encoding="cp1250")
    data = "series,price\nŁÓDŹ  nord,1\nAB,2\naB,3".encode("cp1250")
    assert read_lines(data, ["series"], known)[0].texts("series") == ["Łódź Nord", "AB", "aB"]
