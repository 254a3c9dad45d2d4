"""Fiscal years, periods of several weeks and week numbers. The dates are from printed calendars."""

import json
from datetime import date, timedelta
from itertools import accumulate

import pytest

from fdss.tables.errors import AmbiguityError, ReadError
from fdss.tables.parsing.periods import period_named
from fdss.tables.timeline import Kind, Timeline
from forecasting.frequency import Frequency
from tests.fdss.tables.conftest import plain, said

RETAIL = [4, 5, 4] * 7 + [4, 5, 5] + [4, 5, 4]  # From 30 January 2022. 2023 has 53 weeks.


def table(periods, heading="period"):
    rows = (f"{one}\t{n}" for n, one in enumerate(periods.split(";"), 5))
    return "|".join([f"{heading}\tsales", *rows]).replace(",", "\t")


def by_weeks(first, weeks, heading="date", *, last_days=False):
    """Each period sells 100 a week."""
    edges = [date.fromisoformat(first) + timedelta(weeks=n) for n in accumulate([0, *weeks])]
    days = [day - timedelta(1) for day in edges[1:]] if last_days else edges[:-1]
    return "|".join(
        [f"{heading},sales", *(f"{d},{100 * n}" for d, n in zip(days, weeks, strict=True))]
    )


def following(read, earlier, later, **options):
    timeline, precedent = (
        type(one).from_json(json.loads(json.dumps(one.to_json())))
        for one in (earlier.timeline, earlier.precedent)
    )
    reading = read(later, continues=timeline, precedent=precedent, **options)
    assert reading.timeline == earlier.timeline
    return reading


@pytest.mark.parametrize(
    ("first", "weeks", "frequency", "name", "after"),
    [
        ("2025-01-06", [2] * 9, "fortnightly", "6 Jan 2025", "2025-05-12"),
        ("2024-01-08", [4] * 20, "four-weekly", "8 Jan 2024", "2025-07-21"),
        ("2019-12-30", [4] * 12 + [5] + [4] * 5, "four-weekly", "2020 P01", "2021-05-24"),
        ("2024-01-01", [4, 4, 5] * 8, "4-4-5", "Jan 2024", "2025-12-29"),
        ("2024-02-26", [5, 4, 4] * 4, "4-4-5", "Mar 2024", "2025-02-24"),
        ("2019-12-30", [4, 4, 5] * 3 + [4, 4, 6, 4, 4], "4-4-5", "Jan 2020", "2021-03-01"),
        ("2022-01-30", RETAIL, "4-5-4", "Feb 2022", "2024-05-05"),
        ("2023-10-01", [5, 4, 4] * 5, "5-4-4", "Oct 2023", "2024-12-29"),
        ("2015-01-05", [4, 4, 5] * 40, "4-4-5", "Jan 2015", "2024-12-23"),
    ],
)
@pytest.mark.parametrize("last_days", [False, True])
def test_periods_of_several_weeks_are_told_by_their_first_or_last_days(
    read, first, weeks, frequency, name, after, last_days
):
    heading = "period ending" if last_days and weeks.count(5) < 2 else "date"
    reading = read(by_weeks(first, weeks, heading, last_days=last_days))
    timeline, series = reading.timeline, reading.series[0]
    assert plain(reading) == {"sales": (first, [100 * n for n in weeks])}
    assert (timeline.frequency, timeline.name(series.start)) == (frequency, name)
    assert timeline.iso(series.end + 1) == after
    assert period_named(name, timeline) == series.start
    later = following(read, reading, by_weeks(after, weeks[:1], heading, last_days=last_days))
    assert later.series[0].start == series.end + 1


def test_a_53rd_week_that_was_not_expected_moves_the_later_periods(read):
    history = read(by_weeks("2024-01-01", [4, 4, 5] * 8))
    later = following(read, history, "date,sales|2026-01-05,400")
    assert plain(later) == {"sales": ("2026-01-05", [400])}
    assert later.series[0].start == history.series[0].end + 1
    assert later.timeline.isos(history.series[0].end, 3) == [
        "2025-11-24",
        "2026-01-05",
        "2026-02-02",
    ]
    assert (
        following(read, history, "month,sales|Jan 2026,4").series[0].start == later.series[0].start
    )


def test_the_first_mondays_of_months_are_months(read):
    mondays = "2024-01-01;2024-02-05;2024-03-04;2024-04-01;2024-05-06;2024-06-03"
    reading = read(table(mondays))
    assert reading.timeline == Timeline(Frequency.MONTHLY)
    assert "If they are 4-4-5 months" in said(reading)


def test_weeks_are_summed_into_a_stated_calendar_and_its_months_into_quarters(read):
    weeks = by_weeks("2023-01-29", [1] * 53)
    months = read(weeks, frequency="4-5-4", fiscal_year_start=2)
    assert plain(months) == {"sales": ("2023-01-29", [100 * n for n in RETAIL[12:24]])}
    assert "incomplete" not in said(months)
    quarters = read(by_weeks("2024-12-30", [4, 4, 5] * 4), frequency="quarterly")
    assert plain(quarters) == {"sales": ("2025-01-01", [1300] * 4)}


APRIL = {"fiscal_year_start": 4}


@pytest.mark.parametrize(
    ("heading", "periods", "options", "first", "name"),
    [
        ("period", "2023-H2;2024-H1;2024-H2", {}, "2023-07-01", "2023 H2"),
        ("period", "2H23;1H24;2H24", {}, "2023-07-01", "2023 H2"),
        ("year,half", "2023,2;2024,1;2024,2", {}, "2023-07-01", "2023 H2"),
        ("date", "2023-12-31;2024-06-30;2024-12-31", {}, "2023-07-01", "2023 H2"),
        ("date", "2023-09-30;2024-03-31;2024-09-30", {}, "2023-04-01", "FY2023/24 H1"),
        ("period", "FY24 P12;FY25 P01;FY25 P02", APRIL, "2024-03-01", "Mar 2024"),
        (
            "period",
            "P12 FY24;P1 FY25;P2 FY25",
            APRIL | {"fiscal_year_named": "start"},
            "2025-03-01",
            "Mar 2025",
        ),
        ("period", "2024.009;2024.01;2024.011", {}, "2024-09-01", "Sep 2024"),
        ("period", "012.2023;001.2024;002.2024", {}, "2023-12-01", "Dec 2023"),
        ("period", "2023/24 P12;2024/25 P01;2024/25 P02", {}, "2024-03-01", "Mar 2024"),
        (
            "period",
            "2020-P12;2020-P13;2021-P01",
            {"fiscal_year_start": 1},
            "2020-11-02",
            "2020 P12",
        ),
        ("period", "2023-P12;2023-P13;2024-P01", {}, "1", "2023 P12"),
        ("period", "FY24 P03;FY24 P04;FY24 P05", {"frequency": "4-4-5"}, "2024-02-26", "Mar 2024"),
        ("period", "FY2024 Q4;FY2025 Q1;FY2025 Q2", APRIL, "2024-01-01", "FY2023/24 Q4"),
        (
            "period",
            "Q4 FY24;Q1 FY25;Q2 FY25",
            {"fiscal_year_start": 2},
            "2024-11-01",
            "FY2024/25 Q4",
        ),
        ("period", "2024-Q1;2024-Q2;2024-Q3", APRIL, "2024-01-01", "FY2023/24 Q4"),
        ("year", "2021/22;2022/23;2023/24", APRIL, "2021-04-01", "FY2021/22"),
        ("year", "FY22;FY23;FY24", {}, "2022-01-01", "2022"),
        ("FY,month", "FY24,Jun;FY25,Jul;FY25,Aug", {}, "2024-06-01", "Jun 2024"),
        ("year,month", "2023,Nov;2023,Dec;2023,Jan", {}, "2023-11-01", "Nov 2023"),
        ("year,month", "2023,11;2023,12;2023,1", {}, "2023-11-01", "Nov 2023"),
        ("year,month", "23/24,Dec;23/24,Jan;23/24,Feb", {}, "2023-12-01", "Dec 2023"),
        ("year,month", "2011/12,12;2011/12,1;2011/12,2", {}, "2011-12-01", "Dec 2011"),
        ("fiscal year,fiscal month", "2024,12;2025,1;2025,2", APRIL, "2024-03-01", "Mar 2024"),
        ("year,period", "FY24,P12;FY25,P01;FY25,P02", APRIL, "2024-03-01", "Mar 2024"),
        ("FY,period,month", "2024,12,Mar;2025,1,Apr;2025,2,May", {}, "2024-03-01", "Mar 2024"),
        ("year,quarter", "2023-24,Q4;2024-25,Q1;2024-25,Q2", {}, "2024-01-01", "FY2023/24 Q4"),
        ("week", "2024.01;2024.02;2024.03", {}, "2024-01-01", "1 Jan 2024"),
        ("Kalenderwoche", "01.2024;02.2024;03.2024", {}, "2024-01-01", "1 Jan 2024"),
        ("KW", "2024.09;2024.1;2024.11", {}, "2024-02-26", "26 Feb 2024"),
        ("week", "01/2024;02/2024;03/2024", {}, "2024-01-01", "1 Jan 2024"),
        ("week", "2023-W52;2023-W53;2024-W01", {}, "2023-12-24", "24 Dec 2023"),
        ("week", "2025-W52;2025-W53;2026-W01", {}, "2025-12-21", "21 Dec 2025"),
        ("week", "2022-W00;2022-W01;2022-W02", {}, "2021-12-26", "26 Dec 2021"),
        (
            "week",
            "2022-W01;2022-W02;2022-W03",
            {"week_numbers": "monday-jan-1"},
            "2021-12-27",
            "27 Dec 2021",
        ),
        ("week", "FY25 W01;FY25 W02;FY25 W03", APRIL, "2024-04-01", "1 Apr 2024"),
        ("year", "2022;2023 (p);2024*", {}, "2022-01-01", "2022"),
        ("time", "2023M12;2024M01 r;2024M02 [note 1]", {}, "2023-12-01", "Dec 2023"),
        ("year,month", "2023,Dec;2024*,Jan (r);2024*,Feb p", {}, "2023-12-01", "Dec 2023"),
    ],
)
def test_three_labels_are_consecutive_and_the_last_is_found_again_alone(
    read, heading, periods, options, first, name
):
    reading = read(table(periods, heading), **options)
    assert plain(reading) == {"sales": (first, [5, 6, 7])}
    assert reading.timeline.name(reading.series[0].start) == name
    assert period_named(name, reading.timeline) == reading.series[0].start
    later = following(read, reading, table(periods.split(";")[-1], heading))
    assert later.series[0].start == reading.series[0].end


def test_the_fiscal_year_is_found_in_a_title_in_the_columns_order_or_beside_dates(read):
    titled = read("Year ended 30 June|" + table("FY24 Q4;FY25 Q1"))
    assert plain(titled) == {"sales": ("2024-04-01", [5, 6])}
    months = "Oct,Nov,Dec,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep"
    wide = read(f"Year,{months}|FY24,{','.join(map(str, range(12)))}|FY25,12,13")
    assert list(plain(wide).values()) == [("2023-10-01", list(range(14)))]
    beside = read(table("FY24,2024-06-01;FY25,2024-07-01;FY25,2024-08-01", "Fiscal year,date"))
    assert plain(beside) == {"sales": ("2024-06-01", [5, 6, 7])}
    assert [one.timeline.year_start for one in (titled, wide, beside)] == [7, 10, 7]


@pytest.mark.parametrize(
    ("crossed", "later", "first"),
    [
        (
            "Month,2022/23,2023/24|Apr,,3|Feb,1,|Mar,2,|Total,3,3",
            "Month,2023/24|May,4",
            "2023-02-01",
        ),
        ("Quarter,2022,2023,Sum|3,1,,1|4,2,,2|1,,3,3", "Quarter,2023|2,4", "2022-07-01"),
        ("Year,H1,H2|2022,,1|2023,2,3", "Year,H1,H2|2024,4,", "2022-07-01"),
        ("FY,P1,P12,P13|2023,,1,2|2024,3,,", "FY,P1,P2|2024,,4", "1"),
    ],
)
def test_years_one_way_and_their_parts_the_other_are_one_series(read, crossed, later, first):
    reading = read(crossed)
    (series,) = reading.series
    assert (reading.timeline.iso(series.start), list(series.values)) == (first, [1, 2, 3])
    assert following(read, reading, later).series[0].start == series.end + 1


def test_a_january_after_another_series_december_is_no_fiscal_year(read):
    reading = read("item,year,month,sales|a,2023,Nov,1|a,2023,Dec,2|b,2023,Jan,3|b,2023,Nov,4")
    assert (plain(reading)["b"][0], reading.timeline.year_start) == ("2023-01-01", 1)


@pytest.mark.parametrize("heading", ["Units per store", "Sales in period"])
def test_small_values_and_codes_beside_a_year_are_no_fiscal_periods(read, heading):
    reading = read(f"Code,Year,{heading}|10P1,2023,1|10P1,2024,2|11P2,2023,3|11P2,2024,4")
    assert plain(reading) == {"10P1": ("2023-01-01", [1, 2]), "11P2": ("2023-01-01", [3, 4])}


def test_the_two_parts_of_new_years_week_are_added_up(read):
    weeks = "week,sales|2024-W51,70|2024-W52,70|2024-W53,30|2025-W01,40|2025-W02,70"
    assert plain(read(weeks)) == {"sales": ("2024-12-15", [70, 70, 70, 70])}
    with pytest.raises(ReadError, match="“2024-W53” in row 4, column A is no week"):
        read(weeks, week_numbers="iso")


def test_periods_that_are_stored_as_counters_stay_counters(read):
    counters = Timeline(Frequency.YEARLY, Kind.COUNTER)
    assert plain(read(table("2024003;2024004"), continues=counters)) == {
        "sales": ("2024003", [5, 6])
    }


def test_closing_entries_join_period_12(read):
    ledger = read(table("2023.011;2023.012;2023.016;2024.001"))
    assert plain(ledger) == {"sales": ("2023-11-01", [5, 13, 8])}


def test_of_stacked_years_quarters_and_months_one_kind_is_chosen(read):
    stacked = table("2022;2023;2023 Q3;2023 Q4;2023 OCT;2023 NOV;2023 DEC")
    with pytest.raises(AmbiguityError, match="--frequency monthly or quarterly or yearly"):
        read(stacked)
    assert [
        plain(read(stacked, frequency=one))["sales"] for one in ("yearly", "quarterly", "monthly")
    ] == [
        ("2022-01-01", [5, 6]),
        ("2023-07-01", [7, 8]),
        ("2023-10-01", [9, 10, 11]),
    ]


def test_of_years_and_quarters_that_head_columns_one_kind_is_chosen(read):
    wide = "geo,2022,2023,2023Q2,2023Q3,2023Q4|a,90,100,10,20,30"
    assert plain(read(wide, frequency="yearly")) == {"a": ("2022-01-01", [90, 100])}


def test_a_forecasts_mark_is_not_taken_off_a_period(read):
    with pytest.raises(ReadError, match=r"2024 \(f\)"):
        read(table("2021;2022;2023;2024 (f)", "year"))
