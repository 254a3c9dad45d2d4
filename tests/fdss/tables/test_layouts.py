import pytest

from fdss.tables.errors import AmbiguityError, ReadError
from tests.fdss.tables.conftest import plain, said

TWO = {"a": ("2024-01-01", [1, 2]), "b": ("2024-01-01", [3, 4])}


@pytest.mark.parametrize(
    "text",
    [
        "series,period,value|a,2024-01,1|a,2024-02,2|b,2024-01,3|b,2024-02,4",
        "Y,DS,UNIQUE_ID|2,2024-02,a|3,2024-01,b|1,2024-01,a|4,2024-02,b",
        "a,2024-01,1|a,2024-02,2|b,2024-01,3|b,2024-02,4",
        ",item,month,sales|0,a,2024-01,1|1,a,2024-02,2|2,b,2024-01,3|3,b,2024-02,4",
        "item,year,month,sales|a,2024,1,1|a,2024,2,2|b,2024,1,3|b,2024,2,4",
        "item,month,sales|a,2024-01,1|,2024-02,2|b,2024-01,3|,2024-02,4",
        "month,a,b|2024-01,1,3|2024-02,2,4",
        "Sales report|Printed,2024-03-05||,month,a,b||,2024-01,1,3|,2024-02,2,4|,Total,3,7||End",
        "sep=;|month;a;b|2024-01;1;3|month;a;b|2024-02;2;4",
        "item,2024-01,2024-02,Total|a,1,2,3|b,3,4,7|Total,4,6,10",
        "item,Feb 2024,Jan 2024|a,2,1|b,4,3",
        ",2024,|item,Jan,Feb|a,1,2|b,3,4",
    ],
)
def test_every_layout_of_the_same_table_reads_the_same(read, text):
    assert plain(read(text)) == TWO


def test_a_row_a_year_with_a_column_a_quarter_is_one_series(read):
    reading = read("Year,Q1,Q2,Q3,Q4|2023,1,2,3,4|2024,5,6,,")
    assert list(plain(reading).values()) == [("2023-01-01", [1, 2, 3, 4, 5, 6])]
    assert reading.timeline.frequency == "quarterly"


@pytest.mark.parametrize("keys", [["007", "7", "NA"], ["007", "7", "70"]])
def test_keys_are_text(read, keys):
    rows = "|".join(f"{key},{year},1" for key in keys for year in (2020, 2021))
    assert list(plain(read(f"series,period,value|{rows}"))) == keys


def test_a_bare_na_among_quoted_names_is_no_series(read):
    reading = read('"make","year","n"|"a",2020,1|NA,2020,9|"a",2021,2')
    assert list(plain(reading)) == ["a"]
    assert "no series is named: row 3" in said(reading)


def test_several_columns_make_a_key_and_constant_text_becomes_an_attribute(read):
    rows = [f"{p},{s},{p}-group,{y},1" for p in "ab" for s in (1, 2) for y in (2020, 2021)]
    first, *rest = read("product,store,group,year,sales|" + "|".join(rows)).series
    assert (first.key, len(rest)) == ("a @ 1", 3)
    assert first.attributes == {"product": "a", "store": "1", "group": "a-group"}


def test_values_that_look_like_years_are_still_values(read):
    reading = read("month,a,b,c|2024-01,2001,2002,2003|2024-02,2004,2005,2006")
    assert plain(reading)["c"] == ("2024-01-01", [2003, 2006])


def test_equal_headings_stay_apart(read):
    assert list(plain(read("year,a,a,a|2020,1,2,3|2021,4,5,6"))) == ["a", "a (2)", "a (3)"]


def test_two_possible_value_columns_are_a_question_with_the_quantity_first(read):
    text = "item,year,price,quantity|a,2020,9,1|a,2021,9,2|b,2020,8,3|b,2021,8,4"
    with pytest.raises(AmbiguityError, match="--value-column") as asked:
        read(text)
    assert plain(read(text, **asked.value.choices[0].changes))["b"][1] == [3, 4]


def test_a_repeated_month_names_its_rows_and_asks(read):
    text = "month,sales|2024-01,1|2024-02,2|2024-02,4"
    with pytest.raises(AmbiguityError, match=r"rows 3 and 4.*--duplicates"):
        read(text)
    with pytest.raises(ReadError, match="Remove the extra rows"):
        read(text, duplicates="refuse")
    assert plain(read(text, duplicates="sum"))["sales"][1] == [1, 6]
    assert plain(read(text, duplicates="mean"))["sales"][1] == [1, 3]


def test_a_series_that_ends_early_is_stale_not_zero(read):
    text = "item,2020,2021,2022|a,1,2,3|b,4,,"
    assert plain(read(text))["b"][1] == [4]
    assert "Stale, ending before 2022: “b” (2020)" in said(read(text))
    assert plain(read(text, gaps="zero"))["b"][1] == [4, 0, 0]


def test_a_log_of_sales_is_counted_with_zeros_between(read):
    text = "day,drink|2024-01-05,tea|2024-01-05,tea|2024-01-06,cocoa|2024-01-07,tea"
    with pytest.raises(AmbiguityError, match="--count-rows"):
        read(text)
    counts = plain(read(text, count_rows=True))
    assert counts == {"tea": ("2024-01-05", [2, 0, 1]), "cocoa": ("2024-01-05", [0, 1, 0])}


@pytest.mark.parametrize("text", ["sales|5|7|6|8|9|4", "month,sales|1,5|2,7|3,6|1,8|2,9|3,4"])
def test_absent_or_damaged_periods_can_be_taken_in_row_order(read, text):
    with pytest.raises(AmbiguityError, match="--row-order"):
        read(text)
    assert plain(read(text, row_order=True)) == {"sales": ("1", [5, 7, 6, 8, 9, 4])}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"PK\x03\x04 and no more", "damaged"),
        ("<html><body>Not found</body></html>", "web page"),
        ("Dear reader,|nothing here.", "No table"),
        ("month,sales|2024-01,1|2024-02,1,234|2024-03,3", "Row 3 has more cells"),
        ('month,sales|2024-01,1|2024-02,"2|2024-03,3', "quote opens in row 3"),
        ("month,sales|2024-01,1|,2|2024-03,3", "row 3, column A"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(ReadError, match=cause):
        read(content)


def test_values_that_look_like_years_beside_a_column_of_years_are_not_headings(read):
    reading = read(
        "year,total,volume|2008,2538,311.5|2009,2222,308.1|2010,1850,303.2|2011,1901,304"
    )
    assert plain(reading)["total"] == ("2008-01-01", [2538, 2222, 1850, 1901])
