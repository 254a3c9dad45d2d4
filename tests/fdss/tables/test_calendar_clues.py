"""Dates and years that could mean two periods. The dates are from printed calendars."""

from dataclasses import replace

import pytest

from fdss.series.joining import join_parts
from fdss.tables.errors import AmbiguityError, ReadError
from fdss.tables.precedent import Precedent
from fdss.tables.timeline import Kind, Timeline
from forecasting.frequency import Frequency
from tests.fdss.tables.conftest import plain, said
from tests.fdss.tables.test_calendars import by_weeks, following, table


def after(read, earlier, later, **options):
    """As a dataset reads it, which knows where its history ends."""
    precedent = replace(earlier.precedent, last_period=earlier.series[0].end)
    return read(later, continues=earlier.timeline, precedent=precedent, **options)


@pytest.mark.parametrize(
    ("heading", "days", "frequency", "first"),
    [
        ("date", "2024-05-31;2024-06-30;2024-07-31;2024-08-31", "monthly", "2024-05-01"),
        ("date", "2024-03-31;2024-06-30;2024-09-30;2024-12-31", "quarterly", "2024-01-01"),
        ("period end", "2023-05-28;2023-07-02;2023-07-30;2023-08-27", "4-4-5", "2023-05-01"),
    ],
)
def test_last_days_beside_a_fiscal_year_show_its_start(read, heading, days, frequency, first):
    rows = (f"FY{int(days[2:4]) + n // 2},{day}" for n, day in enumerate(days.split(";")))
    reading = read(table(";".join(rows), f"Fiscal year,{heading}"))
    assert (reading.timeline.frequency, reading.timeline.year_start) == (frequency, 7)
    assert plain(reading) == {"sales": (first, [5, 6, 7, 8])}


def test_4_4_5_dates_that_do_not_fit_the_stated_year_are_still_months(read):
    dates = by_weeks("2019-12-30", [4, 4, 5] * 3 + [4, 4, 6, 4, 4])
    timeline = read(dates, fiscal_year_start=4).timeline
    assert (timeline.frequency, timeline.year_start) == ("4-4-5", 4)


@pytest.mark.parametrize(
    ("days", "first"),
    [
        ("2024-04-30;2024-07-31;2024-10-31", "2024-02-01"),
        ("2024-02-01;2024-05-01;2024-08-01", "2024-02-01"),
        ("2023-08-31;2023-11-30;2024-02-29", "2023-06-01"),
        ("2024-03-01;2024-06-01;2024-09-01", "2024-01-01"),
        ("2024-02-15;2024-05-15;2024-08-15", "2024-01-01"),
        ("2022-09-24;2022-12-31;2023-04-01", "2022-07-01"),  # Of 13 weeks, to a Saturday.
        ("2023-10-02;2024-01-01;2024-04-01", "2023-10-01"),
        ("2023-04-30;2023-07-30;2023-10-29", "2023-05-01"),
        ("2020-01-04;2021-01-02;2022-01-01", "2019-01-01"),  # Years of 52 weeks.
    ],
)
def test_quarters_and_years_keep_the_months_that_their_dates_show(read, days, first):
    reading = read(table(days, "date"))
    assert plain(reading) == {"sales": (first, [5, 6, 7])}
    later = following(read, reading, table(days[-10:], "date"))
    assert later.series[0].start == reading.series[0].end


@pytest.mark.parametrize(
    "days",
    [
        "2024-01-01;2024-01-16;2024-02-01;2024-02-16",
        "2024-01-15;2024-01-31;2024-02-15;2024-02-29",
    ],
)
def test_half_months_are_not_taken_for_days(read, days):
    with pytest.raises(AmbiguityError, match="half a month apart"):
        read(table(days))
    months = read(table(days), frequency="monthly", drop_incomplete=True)
    assert plain(months) == {"sales": ("2024-01-01", [11, 15])}
    assert read(table(days), frequency="daily").timeline.frequency == "daily"


def test_dates_two_months_apart_are_pointed_out(read):
    assert "2 months apart" in said(read(table("2024-01;2024-03;2024-05;2024-07")))


def test_a_last_day_that_moved_stays_in_its_period_and_a_slip_is_refused(read):
    history = read(by_weeks("2023-12-31", [4, 4, 5] * 4, last_days=True))
    for day in ("2025-01-24", "2024-12-30"):  # Its last Friday, and its first Monday.
        assert plain(following(read, history, f"date,sales|{day},4"))["sales"][0] == "2024-12-29"
    with pytest.raises(ReadError, match="11 Jan 2025 is 14 days from"):
        following(read, history, "date,sales|2025-01-11,4")


def test_a_year_written_in_a_new_way_does_not_replace_last_years_month(read):
    history = read(table("2023/24,Mar;2024/25,Apr;2024/25,May", "Fiscal year,Month"))
    june = {"sales": ("2024-06-01", [5])}
    assert plain(after(read, history, table("2024,Jun", "Year,Month"))) == june
    assert plain(after(read, history, table("FY25,Jun", "Year,Month"))) == june
    by_start = table("2024,Jun", "Fiscal year,Month")
    with pytest.raises(AmbiguityError, match="--fiscal-year-named"):
        after(read, history, by_start)
    assert plain(after(read, history, by_start, fiscal_year_named="start")) == june


def test_new_years_week_is_added_up_across_two_files(read):
    def joined(earlier, text):
        later = after(read, earlier, text)
        given, _ = join_parts(later, later.series, {"sales": earlier.series[0]}, None)
        return later, list(given[0].values)

    december = read("week,sales|2024-W51,70|2024-W52,70|2024-W53,30")
    assert "29 Dec 2024, may be incomplete" in said(december)
    january, values = joined(december, "week,sales|2025-W01,40|2025-W02,70")
    assert values == [70, 70]
    assert joined(december, "week,sales|2024-W53,31|2025-W01,40")[1] == [71]
    assert after(read, january, "week,sales|2025-W01,41|2025-W02,70").parts[0].overlaps


def test_a_value_like_a_year_beside_a_repeated_year_is_no_header(read):
    rows = "a,2024,Jan,1989|a,2024,Feb,2100|a,2024,Mar,2200"
    assert plain(read(f"item,FY,Month,units|{rows}")) == {"a": ("2024-01-01", [1989, 2100, 2200])}


def test_a_short_fiscal_year_that_0_1_0_took_for_a_name_stays_one(read):
    keys = ["a @ FY22", "a @ FY23", "b @ FY23"]
    reading = read(
        "Item,Fiscal Year,Period,Units|a,FY22,P01,1|a,FY22,P02,2|a,FY23,P01,3|b,FY23,P01,4",
        continues=Timeline(Frequency.YEARLY, Kind.COUNTER),
        precedent=Precedent(plain_periods=True, keys=keys),
    )
    assert list(plain(reading)) == keys


def test_a_periods_number_beside_its_date_is_no_series(read):
    reading = read(table("12,2024-06-30;1,2024-07-31;2,2024-08-31", "Period,Period end"))
    assert plain(reading) == {"sales": ("2024-06-01", [5, 6, 7])}
