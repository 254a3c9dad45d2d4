import pytest

from fdss.tables.errors import AmbiguityError, ReadError
from tests.fdss.tables.conftest import plain, said


def table(periods):
    return "period\tsales|" + "|".join(f"{one}\t{n}" for n, one in enumerate(periods.split(";"), 5))


@pytest.mark.parametrize(
    ("periods", "frequency", "first"),
    [
        ("2023-12-01;2024-01-01;2024-02-01", "monthly", "2023-12-01"),
        ("2023-12-31;2024-01-31;2024-02-29", "monthly", "2023-12-01"),
        ("2024-02-29;2024-03-28;2024-04-30", "monthly", "2024-02-01"),
        ("Dec-23;Jan-24;Feb-24", "monthly", "2023-12-01"),
        ("DECEMBER 2023;JANUARY 2024;FEBRUARY 2024", "monthly", "2023-12-01"),
        ("Dez 2023;Jan 2024;Feb 2024", "monthly", "2023-12-01"),
        ("202312;202401;202402", "monthly", "2023-12-01"),
        ("2023M12;2024M01;2024M02", "monthly", "2023-12-01"),
        ("12/2023;01/2024;02/2024", "monthly", "2023-12-01"),
        ("01.12.2023;01.01.2024;01.02.2024", "monthly", "2023-12-01"),
        ("45261;45292;45323", "monthly", "2023-12-01"),
        ("2023-Q4;2024-Q1;2024-Q2", "quarterly", "2023-10-01"),
        ("Q4 2023;Q1 2024;Q2 2024", "quarterly", "2023-10-01"),
        ("2023-12-31;2024-03-31;2024-06-30", "quarterly", "2023-10-01"),
        ("2020-W52;2020-W53;2021-W01", "weekly", "2020-12-21"),
        ("202052;202053;202101", "weekly", "2020-12-21"),
        ("2024-01-07;2024-01-14;2024-01-21", "weekly", "2024-01-07"),
        ("30/01/2024;31/01/2024;01/02/2024", "daily", "2024-01-30"),
        ("1/30/24;1/31/24;2/1/24", "daily", "2024-01-30"),
        ("Jan 30, 2024;Jan 31, 2024;Feb 1, 2024", "daily", "2024-01-30"),
        ("30-Jan-24;31-Jan-24;01-Feb-24", "daily", "2024-01-30"),
        ("20240130;20240131;20240201", "daily", "2024-01-30"),
        ("2024-01-30T23:00Z;2024-01-31T00:00Z;2024-01-31T01:00Z", "hourly", "2024-01-30 23:00:00"),
        (
            "1/30/2024 11:00 PM;1/31/2024 12:00 AM;1/31/2024 1:00 AM",
            "hourly",
            "2024-01-30 23:00:00",
        ),
        ("1650;1651;1652", "yearly", "1650-01-01"),
        ("2017/18;2018/19;2019/20", "yearly", "2017-01-01"),
        ("1;2;3", "yearly", "1"),
        ("1-12;2-01;2-02", "monthly", "1-12"),
    ],
)
def test_three_consecutive_periods_are_read_as_such(read, periods, frequency, first):
    reading = read(table(periods))
    assert reading.timeline.frequency == frequency
    assert plain(reading) == {"sales": (first, [5, 6, 7])}


def test_january_then_june_is_four_missing_months_and_they_are_listed(read):
    reading = read(table("2024-01-01;2024-06-01"))
    assert plain(reading)["sales"][1] == [5, None, None, None, None, 6]
    assert "Feb 2024, Mar 2024, Apr 2024 and May 2024" in said(reading)


def test_dates_that_read_both_ways_are_a_question(read):
    with pytest.raises(AmbiguityError, match="--day-first or --month-first"):
        read(table("1/2/2024;1/3/2024;1/4/2024"))
    assert read(table("1/2/2024;1/3/2024"), date_order="day-first").timeline.frequency == "monthly"
    assert read(table("1/2/2024;1/3/2024"), date_order="month-first").timeline.frequency == "daily"


def test_the_order_that_gives_unbroken_months_is_taken_with_a_warning(read):
    reading = read(table("11/1/2023;12/1/2023;1/1/2024;2/1/2024"))
    assert plain(reading)["sales"] == ("2023-11-01", [5, 6, 7, 8])
    assert "with the month first" in said(reading)


def test_without_weekends_monday_follows_friday(read):
    reading = read(
        table(";".join(f"2024-01-{day:02}" for day in (1, 2, 3, 4, 5, 8, 9, 10, 11, 12)))
    )
    assert plain(reading)["sales"][1] == list(range(5, 15))
    assert reading.timeline.iso(reading.series[0].end + 1) == "2024-01-15"
    assert reading.season_length == 5


def test_hours_keep_their_clock_time_when_the_clocks_go_back(read):
    hours = ("01:00+02:00", "02:00+02:00", "02:00+01:00", "03:00+01:00")
    reading = read(table(";".join(f"2023-10-29 {hour}" for hour in hours)))
    assert plain(reading)["sales"] == ("2023-10-29 01:00:00", [5, 6.5, 8])


@pytest.mark.parametrize("row", [2, 4, 7])
def test_a_bad_period_is_named_with_its_place_wherever_it_is(read, row):
    periods = [f"2024-0{month}-01" for month in range(1, 7)]
    periods[row - 2] = "2024-13-01"
    with pytest.raises(ReadError, match=f"row {row}, column A.*2024-13-01"):
        read(table(";".join(periods)))


def test_days_summed_into_months_point_out_an_incomplete_last_month(read):
    days = table("2024-01-01;2024-01-02;2024-02-05")
    reading = read(days, frequency="monthly")
    assert plain(reading)["sales"] == ("2024-01-01", [11, 7])
    assert "last month, Feb 2024, is incomplete" in said(reading)
    assert "first month" not in said(reading)
    assert plain(read(days, frequency="monthly", drop_incomplete=True))["sales"][1] == [11]


def test_months_cannot_be_split_into_days(read):
    with pytest.raises(ReadError, match="cannot be split into days"):
        read(table("2024-01;2024-02"), frequency="daily")
