"""The places in a sheet where a period's year, month or measure may stand."""

import pytest

from fdss.tables.errors import AmbiguityError, ReadError
from tests.fdss.tables.conftest import plain, said
from tests.fdss.tables.test_continuing import following
from tests.fdss.tables.test_reports import JAN, MONTHS, REGIONS, TWO, K, R, S, T, check, workbook

BOTH = f"Kettle,{K}|Toaster,{T}"
NOV = "2023-11-01"
TURN = {"Kettle": (NOV, [10, 12, 11, 13]), "Toaster": (NOV, [20, 23, 21, 24])}
AT_THE_TURN = f"Kettle,{K},13|Toaster,{T},24"
BY_MONTH = "Jan-24,30|Kettle,10|Toaster,20|Feb-24,35|Kettle,12|Toaster,23"


def indented(text):
    return "|".join(f",{line}" for line in text.split("|"))


def test_periods_and_names_may_share_a_column(read):
    by_month = f"Row Labels,Sum of Qty|{BY_MONTH}|Mar-24,32|Kettle,11|Toaster,21|Grand Total,97"
    by_year = "Row Labels,Sum of Qty|Kettle,33|2024,33|Qtr1,33|Jan,10|Feb,12|Mar,11"
    by_year += "|Toaster,64|2024,64|Qtr1,64|Jan,20|Feb,23|Mar,21"
    check(read, [by_month, by_year, indented(by_month)], TWO)
    later = following(read, by_month, "Row Labels,Sum of Qty|Apr-24,9|Kettle,4|Toaster,5")
    assert plain(later) == {"Kettle": ("2024-04-01", [4]), "Toaster": ("2024-04-01", [5])}
    with pytest.raises(ReadError, match="row 6, column B"):
        read(by_month.replace("Kettle,12", "Kettle,ten"))
    with pytest.raises(ReadError, match="“oops” is not a period"):
        read("Month,Qty|Jan-24,1|oops,2|Feb-24,3|Mar-24,4")


def test_the_year_may_stand_anywhere_near_its_months(read):
    lines = ["10,20", "12,23", "11,21", "13,24"]
    down = "Month,Kettle,Toaster|{},%s|{},%s|{},%s|{},%s" % tuple(lines)  # noqa: UP031
    cases = [
        f"12 months to February 2024|Item,Nov,Dec,Jan,Feb|{AT_THE_TURN}",
        f"Year ended 31 October 2024|Item,Nov,Dec,Jan,Feb|{AT_THE_TURN}",
        f"FY 2023/24|Item,01-Nov,02-Dec,03-Jan,04-Feb|{AT_THE_TURN}",
        down.format("2023 Nov", "Dec", "2024 Jan", "Feb"),
        down.format("2023,22,43|Qtr4,22,43|Nov", "Dec", "2024,24,45|Qtr1,24,45|Jan", "Feb"),
        down.format("2023,22,43|11", "12", "2024,24,45|1", "2"),
        ",Kettle,,Toaster,|Month,2023,2024,2023,2024|Jan,,11,,21|Feb,,13,,24|Nov,10,,20|Dec,12,,23",
        "2023,,,,2024|Month,Kettle,Toaster,,Month,Kettle,Toaster|Nov,10,20,,Jan,11,21"
        "|Dec,12,23,,Feb,13,24",
        indented("2023|Item,Nov,Dec|Kettle,10,12|Toaster,20,23||2024|Item,Jan,Feb|Kettle,11,13")
        + "|,Toaster,21,24",
    ]
    check(read, cases, TURN)
    sections = f"Item,Jan,Feb,Mar|2023|Kettle,{S}|2024|Kettle,{K}"
    assert plain(read(sections)) == {"Kettle": ("2023-01-01", [5, 7, 6, *[None] * 9, 10, 12, 11])}


def test_level_sales_that_look_like_a_year_are_sales(read):
    level = read(f"Sales 2024|Item,Jan,Feb,Mar|Mug,2000,2000,2000|{BOTH}")
    assert plain(level) == TWO | {"Mug": (JAN, [2000] * 3)}


def test_a_stamp_or_a_base_year_does_not_date_the_table(read):
    titles = ["As of 5 January 2025", "Generated on Jan 5 2025", "2015=100"]
    cases = [f"Sales 2024|{title}|Item,Jan,Feb,Mar|{BOTH}" for title in titles]
    cases += [
        f"01/01/2024 - 31/03/2024|Item,Jan,Feb,Mar|{BOTH}",
        f"Sales 2024|Item,Jan,Feb,Mar,Total 2023|Kettle,{K},99|Toaster,{T},99",
        f"Item,Jan,Feb,Mar,Year|Kettle,{K},2024|Toaster,{T},2024",
        workbook(
            Jan_2024="Item,Qty|Kettle,10|Toaster,20",
            Feb_2024="Item,Qty|Kettle,12|Toaster,23",
            Mar_2024="Item,Qty|Kettle,11|Toaster,21",
        ),
    ]
    check(read, cases, TWO)


def test_weeks_quarters_and_days_are_not_taken_for_longer_periods(read):
    headers = {
        "weekly": [
            "Sales 2024|,Week|Item,1,2,3",
            ",Wk 1,Wk 2,Wk 3|Item,2024-01-01,2024-01-08,2024-01-15",
            "Item,w/c 1 Jan 2024,w/c 8 Jan 2024,w/c 15 Jan 2024",
            "Item,2024KW01,2024KW02,2024KW03",
        ],
        "quarterly": [
            ",2024,,|Item,1. Quartal,2. Quartal,3. Quartal",
            ",2024,,|Item,T1,T2,T3",
            "Item,Jan-Mar 2024,Apr-Jun 2024,Jul-Sep 2024",
        ],
        "half-yearly": [",2024,,2025|Item,H1,H2,H1"],
    }
    for frequency, own in headers.items():
        for header in own:
            reading = read(f"{header}|{BOTH}")
            assert (reading.timeline.frequency, plain(reading)) == (frequency, TWO), header
    weeks = read("Sales 2024|Week,Kettle,Toaster|1,10,20|2,12,23|3,11,21")
    assert (weeks.timeline.frequency, plain(weeks)) == ("weekly", TWO)
    days = ",January 2024,,,February 2024,|Item,29,30,31,1,2|Kettle,5,6,7,8,9"
    assert plain(read(days)) == {"Kettle": ("2024-01-29", [5, 6, 7, 8, 9])}
    quarters = [
        "Perioden,Sales|2023KW04,1|2024KW01,2|2024KW02,3",
        "Year,Quarter,Sales|2023,IV,1|2024,I,2|2024,II,3",
    ]
    check(read, quarters, {"Sales": ("2023-10-01", [1, 2, 3])})


def test_a_forecast_by_any_of_its_names_is_left_out(read):
    lines = f"Kettle,{K},99|Toaster,{T},99"
    words = [("Actuals", "Rolling Forecast"), ("ACT", "LE"), ("A", "F"), ("Historique", "Prév.")]
    cases = [f",{a},{a},{a},{b}|Item,{MONTHS},Apr-24|{lines}" for a, b in words]
    cases += [f",Actual,,,Forecast 3+9|,Q1,Q1,Q1,Q2|Item,{MONTHS},Apr-24|{lines}"]
    check(read, cases, TWO)


def test_measures_are_a_question_in_calendar_tables_and_in_names(read):
    cases = [
        f"Item,Year,Version,Jan,Feb,Mar|Kettle,2024,Actual,{K}|Kettle,2024,Budget,{S}"
        f"|Toaster,2024,Actual,{T}|Toaster,2024,Budget,{R}",
        "Month,Kettle Budget,Kettle Actual,Toaster Budget,Toaster Actual"
        "|Jan-24,1,10,1,20|Feb-24,1,12,1,23|Mar-24,1,11,1,21",
    ]
    check(read, cases, TWO, value_column="Actual")
    for case in cases:
        with pytest.raises(AmbiguityError, match="Actual and Budget"):
            read(case)
    both = ",01.2024,,02.2024,|Item,Stk.,€,Stk.,€|a,1,2,3,4|b,5,6,7,8"
    assert list(plain(read(both, value_column="all"))) == ["a @ Stk.", "a @ €", "b @ Stk.", "b @ €"]
    assert "No measure “Actual”" in said(read(f"Item,{MONTHS}|{BOTH}", value_column="Actual"))


def test_totals_in_a_sheet_or_a_column_of_their_own_are_left_out(read):
    sheets = workbook(
        Summary=f"Item,{MONTHS}|Kettle,15,19,17|Toaster,21,25,25",
        North=f"Item,{MONTHS}|{BOTH}",
        South=f"Item,{MONTHS}|Kettle,{S}|Toaster,{R}",
    )
    columns = ",North,,North Total,South,,South Total|Month,Kettle,Toaster,,Kettle,Toaster,"
    columns += "|Jan-24,10,20,30,5,1,6|Feb-24,12,23,35,7,2,9|Mar-24,11,21,32,6,4,10"
    check(read, [sheets, columns], REGIONS, join_sheets=True)


def test_statistics_offices_grades_and_row_numbers_are_no_obstacle(read):
    graded = f"Item,{MONTHS}|,Dollars|Kettle,100A,120B,110E"
    assert plain(read(graded)) == {"Kettle": (JAN, [100, 120, 110])}
    rows = [f"{n},{'ab'[n // 6]},2024MM0{n % 6 + 1},{n}" for n in range(12)]
    assert plain(read("|".join(["ID,Branch,Perioden,Omzet", *rows]))) == {
        "a": (JAN, [0, 1, 2, 3, 4, 5]),
        "b": (JAN, [6, 7, 8, 9, 10, 11]),
    }


def test_a_pivot_goes_on_after_a_heading_is_renamed_and_moved(read):
    first = ",,2024,,,Grand Total|Region,Item,Jan,Feb,Mar"
    first += f"|North,Kettle,{K},33|,Toaster,{T},64|South,Kettle,{S},18|,Toaster,{R},7"
    assert read(first).preview.label_columns == ["Region", "Item"]
    assert "Not used: “Grand Total”" in said(read(first))
    later = following(
        read, first, "Item,Area,Apr-24|Kettle,North,1|Mug,,2|Kettle,South,3|Toaster,,4"
    )
    assert later.series[1].attributes == {"Region": "North", "Item": "Mug"}
