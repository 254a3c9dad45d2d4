"""A file with a period or two is read as the dataset that it adds to was."""

import json

import pytest

from fdss.tables.precedent import Precedent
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


def following(read, first, later, **typed):
    """The later file, read with nothing but what the first one settled."""
    earlier = read(first, **typed)
    precedent = Precedent.from_json(json.loads(json.dumps(earlier.precedent.to_json())))
    return read(later, continues=earlier.timeline, precedent=precedent)


def makes(*months, header="Year,Month,Make,Quantity,Pct"):
    rows = [f"2016,{month},m{k},{10 * month + k},0.5" for month in months for k in range(12)]
    return "|".join([header, *rows])


def test_one_month_keeps_the_key_and_value_columns_of_the_history(read):
    reading = following(read, makes(9, 10), makes(11), value_column="Quantity")
    assert plain(reading) == {f"m{k}": ("2016-11-01", [110 + k]) for k in range(12)}


def test_renamed_key_columns_are_found_by_the_names_in_them(read):
    keys = {f"{item} @ {shop}" for item in "ab" for shop in "xy"}
    later = "Outlet,Thing,Month,Sold|x,a,2016-11,1|y,b,2016-11,2"
    reading = read(later, continues=MONTHS, precedent=Precedent(keys=keys))
    assert list(plain(reading)) == ["a @ x", "b @ y"]


def test_a_later_file_may_have_another_layout(read):
    reading = following(read, makes(9, 10), "Make,Nov 2016|m0,5|m1,7", value_column="Quantity")
    assert plain(reading) == {"m0": ("2016-11-01", [5]), "m1": ("2016-11-01", [7])}


def test_the_date_order_and_the_decimal_mark_settle_what_one_month_cannot(read):
    first = "item;date;sales|a;30/09/2016;1,5|a;31/10/2016;2,25"
    assert plain(following(read, first, "item;date;sales|a;01/11/2016;1.234")) == {
        "a": ("2016-11-01", [1234])
    }


def test_the_code_page_is_remembered(read):
    first, later = (f"item,month,sales\nŠkoda Ř,{month},1\n" for month in ("2016-10", "2016-11"))
    reading = following(read, first.encode("cp1250"), later.encode("cp1250"), encoding="cp1250")
    assert list(plain(reading)) == ["Škoda Ř"]


def test_a_known_attribute_takes_its_latest_value_and_a_remark_stays_unused(read):
    first = "item,group,remark,month,sales|a,Tea,x,2016-09,1|b,Tea,y,2016-09,1|a,Tea,z,2016-10,1"
    later = "item,group,remark,month,sales|a,Herbs,w,2016-12,1|a,Tea,w,2016-11,1"
    assert following(read, first, later).series[0].attributes == {"group": "Herbs"}


def test_a_few_order_lines_are_summed_into_the_datasets_own_weeks(read):
    first = "Item,Due,Quantity|a,2024-01-07,1|a,2024-01-14,2|a,2024-02-04,3"
    later = "Item,Due,Quantity|a,2024-02-13,4|a,2024-02-17,5|a,2024-02-25,6"
    assert plain(following(read, first, later)) == {"a": ("2024-02-11", [9, 0, 6])}


@pytest.mark.parametrize(
    ("header", "gap"),
    [
        ("Item,Due,Ref,Quantity", 0),
        ("Item,Order date,Ref,Quantity", 0),
        ("Item,Date,Invoice no,Quantity", 0),
        ("Item,Date,Ref,Quantity", None),
    ],
)
def test_orders_that_never_share_a_period_are_known_by_their_headings(read, header, gap):
    lines = f"{header}|a,2024-01-07,x,1|a,2024-01-14,y,2|a,2024-01-28,z,3"
    assert plain(read(lines, series_columns=("Item",))) == {"a": ("2024-01-07", [1, 2, gap, 3])}


def test_the_usual_columns_are_still_known_after_a_file_with_other_headings(read):
    first = read(makes(9, 10), value_column="Quantity").precedent
    renamed = "Year,Month,Brand,Units|2016,11,m0,5|2016,11,m1,7"
    second = read(renamed, continues=MONTHS, precedent=first).precedent
    stored = Precedent.from_json(json.loads(json.dumps(second.to_json())))
    reading = read(makes(12), continues=MONTHS, precedent=stored)
    assert plain(reading) == {f"m{k}": ("2016-12-01", [120 + k]) for k in range(12)}
