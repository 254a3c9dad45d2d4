from datetime import date, timedelta

import pytest

from fdss.tables.errors import ReadError
from fdss.tables.lists.events import kind_of, read_events
from fdss.tables.timeline import Kind, Timeline
from fdss.tables.writing.workbook_writer import write_xlsx
from forecasting.frequency import Frequency

MONTHS = Timeline(Frequency.MONTHLY)


@pytest.fixture
def events(tmp_path):
    def events(text, timeline=MONTHS):
        (tmp_path / "events").write_bytes(text.replace("|", "\n").encode("cp1252"))
        return read_events(tmp_path / "events", timeline)

    return events


def dates(event):
    return [str(date(1970, 1, 1) + timedelta(day)) for day in (event.first_day, event.last_day)]


def test_events_have_whole_days_a_kind_a_narrowing_and_a_size(events):
    sale, fair, strike = events(
        "Name;Start;End;Kind;Series;Region;Effect|Spring sale 2024;2024-01;2024-02;;A;;+30%|"
        "Köln fair;03/04/2024;13/04/2024;Fair;;West;0,25|Strike #2;2024-Q3;;;;;"
    )
    assert (sale.kind, sale.narrowing, sale.stated) == ("Spring sale", {"series": "A"}, 0.3)
    assert (fair.name, fair.kind, fair.narrowing) == ("Köln fair", "Fair", {"Region": "West"})
    assert (fair.stated, strike.kind, strike.narrowing, strike.stated) == (0.25, "Strike", {}, None)
    assert dates(sale) == ["2024-01-01", "2024-02-29"]
    assert dates(fair) == ["2024-04-03", "2024-04-13"]
    assert dates(strike) == ["2024-07-01", "2024-09-30"]
    assert list(map(kind_of, ["Easter2024", "Sale (2023) 2", "2024"])) == ["Easter", "Sale", "2024"]


def test_a_workbook_is_read_and_counted_periods_keep_their_numbers(events, tmp_path):
    with (tmp_path / "book").open("wb") as file:
        write_xlsx(file, [["name", "start", "end"], ["Sale", "2024-03-05", "2024-03-06"]])
    assert dates(read_events(tmp_path / "book", MONTHS)[0]) == ["2024-03-05", "2024-03-06"]
    (event,) = events("name,start,end|Sale,7,9", Timeline(Frequency.WEEKLY, Kind.COUNTER))
    assert (event.first_day, event.last_day) == (7, 9)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (",2024-01,2024-01,", "row 3: the event has no name"),
        ("B,soon,2024-01,", "row 3: “soon” is not a date"),
        ("B,2024-02,2024-01,", "row 3: the event ends on 2024-01, before it starts"),
        ("B,2024-01,2024-01,big", "row 3: the effect is not a size"),
        ("B,2024-01,2024-01,30", r"row 3: an effect of 30 would be \+3,000%"),
        ("B,2024-01,2024-01,-120%", "row 3: .* more than all demand"),
        ("B,03/04/2024,05/04/2024,", "Which date is “03/04/2024”"),
        ("B,13/04/2024,04/15/2024,", "row 3: “04/15/2024” is not a date like 31/01/2024"),
    ],
)
def test_a_bad_row_is_named(events, row, message):
    with pytest.raises(ReadError, match=message):
        events(f"name,start,end,effect|A,2024-01,2024-01,|{row}")
