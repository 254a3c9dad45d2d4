"""Small tables in the layouts that offices publish and that pivot tables export."""

from dataclasses import replace

import pytest

from fdss.tables.errors import AmbiguityError, ReadError
from tests.fdss.tables.conftest import plain, said
from tests.fdss.tables.test_reports import JAN, MONTHS, REGIONS, TWO, K, T, workbook

KETTLE = {"Kettle": TWO["Kettle"]}
ROWS = f"Kettle,{K}|Toaster,{T}"
BY_REGION = (
    "Region,Month,Kettle,Toaster|North,Jan-24,10,20|,Feb-24,12,23|,Mar-24,11,21"
    "|South,Jan-24,5,1|,Feb-24,7,2|,Mar-24,6,4"
)
MONTH_REGION_ITEM = (
    "Row Labels,Sum of Qty|Jan-24,36|North,30|Kettle,10|Toaster,20|South,6|Kettle,5|Toaster,1"
    "|Feb-24,44|North,35|Kettle,12|Toaster,23|South,9|Kettle,7|Toaster,2"
    "|Mar-24,42|North,32|Kettle,11|Toaster,21|South,10|Kettle,6|Toaster,4|Grand Total,122"
)
CASES = {
    "M13": (
        "Series Id,Year,Period,Value|a,2023,M11,1|a,2023,M12,3|a,2023,M13,2|a,2024,M01,4",
        {"a": ("2023-11-01", [1, 3, 4])},
    ),
    "a year's total as month 13": (
        "YYYYMM,Coal|202311,10|202312,12|202313,130|202401,11",
        {"Coal": ("2023-11-01", [10, 12, 11])},
    ),
    "week 13": ("Date,Coal|202411,10|202412,12|202413,11", {"Coal": ("2024-03-11", [10, 12, 11])}),
    "spans of years, the transition quarter and a row of dots": (
        "Year,In,Out|1900–1974,90,80|1975,5,......|1976,6,4|TQ,2,1|1977,7,5",
        {"In": ("1975-01-01", [5, 6, 7]), "Out": ("1976-01-01", [4, 5])},
    ),
    "years and months without headings": (
        "Sales;;|;;Kettle|2024;January;10|2024;February;12|2024;March;11",
        KETTLE,
    ),
    "two years under Row Labels": (
        "Row Labels,Jan,Feb,Mar|2023,,,|2024,10,12,11",
        {"(unnamed)": TWO["Kettle"]},
    ),
    "Polish": (f"Produkt,styczeń 2024,luty 2024,marzec 2024|{ROWS}", TWO),
    "short Polish": (f"Produkt,sty-24,lut-24,mar-24|{ROWS}", TWO),
    "codes that are Polish months": (
        "Route,Month,Qty|LIS-01,2024-01,1|LIS-01,2024-02,2|GRU-01,2024-01,3|GRU-01,2024-02,4",
        {"LIS-01": (JAN, [1, 2]), "GRU-01": (JAN, [3, 4])},
    ),
    "Japanese months": (f"2024年|商品,1月,2月,3月|{ROWS}", TWO),
    "Japanese budget": (
        "月,売上予算,売上実績|2024/01,9,10|2024/02,9,12|2024/03,9,11",
        {"売上実績": TWO["Kettle"]},
    ),
    "a plant's number": (f"Plant 2000 - Sales 2024|Item,Jan,Feb,Mar|{ROWS}", TWO),
    "Sum of each month": (f"Row Labels,Sum of Jan-24,Sum of Feb-24,Sum of Mar-24|{ROWS}", TWO),
    "budget estimate": (
        "Head,2021-22,2022-23,2023-24 (RE),2024-25 (BE)|Tax,5,7,6,9",
        {"Tax": ("2021-01-01", [5, 7, 6])},
    ),
    "from and to": (
        "Week,Kettle|01/01/2024 - 07/01/2024,10|08/01/2024 - 14/01/2024,12"
        "|15/01/2024 - 21/01/2024,11",
        KETTLE,
    ),
    "years that could be months": (
        "Head,2009-10,2010-11,2011-12|Tax,5,7,6",
        {"Tax": ("2009-01-01", [5, 7, 6])},
    ),
    "quarters with their months": (
        "Time period,Tax|2023 Quarter 4 (Oct to Dec),5|2024 Quarter 1 (Jan to Mar),7",
        {"Tax": ("2023-10-01", [5, 7])},
    ),
    "quarters by their last month": (
        "Quarter,Tax|Dec Qtr 2023,5|March quarter 2024,7",
        {"Tax": ("2023-10-01", [5, 7])},
    ),
    "a pivot's empty row for earlier dates": (
        "Row Labels,Kettle|<01/01/2024,|Jan-24,10|Feb-24,12|Mar-24,11",
        KETTLE,
    ),
    "Russian": (f"Товар,январь 2024,февраль 2024,март 2024|{ROWS}", TWO),
    "dollars": ('Item,Jan-24,Feb-24|a,"$1,200","$1,300"', {"a": (JAN, [1200, 1300])}),
    "actuals and their variance": (
        "month,item,actual,variance,variance_pct|2024-01,a,5,1,20|2024-01,b,4,2,50"
        "|2024-02,a,8,2,25|2024-02,b,10,1,10",
        {"a": (JAN, [5, 8]), "b": (JAN, [4, 10])},
    ),
    "month, region and item": (MONTH_REGION_ITEM, REGIONS),
    "region, month and item": (
        "Row Labels,Sum of Qty|North,97|Jan-24,30|Kettle,10|Toaster,20|Feb-24,35|Kettle,12"
        "|Toaster,23|Mar-24,32|Kettle,11|Toaster,21|South,25|Jan-24,6|Kettle,5|Toaster,1"
        "|Feb-24,9|Kettle,7|Toaster,2|Mar-24,10|Kettle,6|Toaster,4",
        REGIONS,
    ),
    "region and month, with items across": (
        "Row Labels,Kettle,Toaster,Grand Total|North,33,64,97|Jan-24,10,20,30|Feb-24,12,23,35"
        "|Mar-24,11,21,32|South,18,7,25|Jan-24,5,1,6|Feb-24,7,2,9|Mar-24,6,4,10",
        REGIONS,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_layout_is_read_as_a_person_sees_it(read, name):
    content, series = CASES[name]
    assert plain(read(content)) == series


def test_every_column_can_make_series_for_each_key(read):
    with pytest.raises(AmbiguityError) as asked:
        read(BY_REGION)
    assert "--value-column all" in str(asked.value)
    first = read(BY_REGION, value_column="all")
    known = {"continues": first.timeline, "precedent": replace(first.precedent, keys=set(REGIONS))}
    assert plain(first) == REGIONS
    assert first.series[1].attributes == {"Region": "North", "Name": "Toaster"}
    later = read("Region,Month,Toaster,Kettle|South,Apr-24,3,8", **known)
    assert list(plain(later)) == ["South @ Toaster", "South @ Kettle"]
    later = read("Region,Month,Kettle|North,Apr-24,9|South,Apr-24,8", **known)
    assert list(plain(later)) == ["North @ Kettle", "South @ Kettle"]


def test_a_fiscal_title_names_the_year_of_a_heading(read):
    months = "Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Jan,Feb,Mar"
    reading = read(f"Club FY24||Code,Account,2024 Budget,{months}|a1,Rent,120{',10' * 12}")
    assert plain(reading) == {"a1": ("2023-04-01", [10] * 12)}


def test_sales_of_one_two_and_three_are_no_header(read):
    with pytest.raises(ReadError, match="“1st run” seem to be periods"):
        read("Item,1st run,2nd run,3rd run|Kettle,1,2,3|Mug,5,6,8")


def test_a_quantity_with_its_unit_in_a_workbook_may_have_a_thousands_mark(read):
    with pytest.raises(AmbiguityError, match=r"What does 1\.200 mean"):
        read(workbook(Sales=f"Item,{MONTHS}|Kettle,1.200 PC,1.300 PC,900 PC"))


def test_a_column_of_text_is_no_measure(read):
    header = "Date,Sales Channel,Total Revenue,Total Cost"
    reading = read(f"{header}|2024-01,Web,5,1|2024-02,Web,7,2|2024-03,Web,6,4")
    assert list(plain(reading)) == ["Total Revenue", "Total Cost"]


def test_a_subtotal_is_named_without_its_section_twice(read):
    reading = read(f"Item,{MONTHS}|East,,,|{ROWS}|East Total,30,35,32|West,,,|Mug,{K}|Pan,{T}")
    assert "subtotals: “East Total”" in said(reading)


def test_a_row_named_like_a_derived_figure_is_kept_with_a_warning(read):
    reading = read(f"Item,{MONTHS}|{ROWS}|Milk 2 %,1,4,9|Average,15,18,16|YoY %,3,1,2")
    (warning,) = (note.text for note in reading.notes if note.warning)
    assert "“Average”" in warning
    assert "“YoY %”" in warning
    assert ("Milk" not in warning, len(reading.series)) == (True, 5)
