"""A file with a period or two takes its frequency from the dataset that it adds to."""

import pytest

from fdss.tables.timeline import Kind, Timeline
from forecasting.frequency import Frequency
from tests.fdss.tables.conftest import plain

MONTHS = Timeline(Frequency.MONTHLY)


@pytest.mark.parametrize(
    ("timeline", "written", "iso"),
    [
        (MONTHS, "2025-01", "2025-01-01"),
        (MONTHS, "2025-01-15", "2025-01-01"),
        (MONTHS, "Jan 2025", "2025-01-01"),
        (Timeline(Frequency.QUARTERLY), "2025-06-30", "2025-04-01"),
        (Timeline(Frequency.YEARLY), "2025", "2025-01-01"),
        (Timeline(Frequency.WEEKLY, weekday=6), "2025-06-01", "2025-06-01"),
        (Timeline(Frequency.DAILY), "2025-02-01", "2025-02-01"),
        (Timeline(Frequency.DAILY, Kind.WEEKDAYS), "2025-02-03", "2025-02-03"),
    ],
)
@pytest.mark.parametrize(
    "layout", ["item,date,sales|a,{0},5|b,{0},7", "item,{0}|a,5|b,7", "date,a,b|{0},5,7"]
)
def test_one_new_period_in_any_layout(read, layout, timeline, written, iso):
    reading = read(layout.format(written), continues=timeline)
    assert reading.timeline == timeline
    assert plain(reading) == {"a": (iso, [5]), "b": (iso, [7])}


def test_a_date_in_a_title_is_not_the_one_new_period(read):
    reading = read("Printed,2025-03-05|month,sales|2025-01,5|2025-02,7", continues=MONTHS)
    assert plain(reading) == {"sales": ("2025-01-01", [5, 7])}


def test_months_do_not_pass_for_days(read):
    assert read("date,a|2025-01,5", continues=Timeline(Frequency.DAILY)).timeline == MONTHS
