import pytest

from fdss.tables.errors import AmbiguityError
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


@pytest.mark.parametrize(
    "text",
    [
        "year,total,volume|2008,2538,311.5|2009,2222,308.1|2010,1850,303.2|2011,1901,304",
        "year,total,volume|2008,2538,311.5||2009,2222,308.1|2010,1850,303.2|2011,1901,304||",
        "volume,total,year|311.5,2538,2008|308.1,2222,2009|303.2,1850,2010|304,1901,2011",
        "year,total|2008,2538|2009,2222|2010,1850|2011,1901|Total,8511",
    ],
)
def test_values_that_look_like_years_beside_a_column_of_years_are_not_headings(read, text):
    assert plain(read(text))["total"] == ("2008-01-01", [2538, 2222, 1850, 1901])


def test_a_value_that_happens_to_be_the_next_year_is_a_value(read):
    text = "item,year,sales|a,1995,2006|a,1996,1997|a,1997,2007|a,1998,1990"
    assert plain(read(text)) == {"a": ("1995-01-01", [2006, 1997, 2007, 1990])}


def test_a_price_that_never_changes_describes_its_series_and_raises_no_question(read):
    text = "item,month,Price,Units|a,2024-01,9,1|a,2024-02,9,2|b,2024-01,7,3|b,2024-02,{},4"
    reading = read(text.format(7))
    assert plain(reading) == TWO
    assert [one.attributes for one in reading.series] == [{"Price": "9"}, {"Price": "7"}]
    with pytest.raises(AmbiguityError, match="Which column should be forecast"):
        read(text.format(8))
