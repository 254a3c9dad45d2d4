"""Spreadsheets as planners keep them. Each case is a file, and the series that a person sees."""

import io
from datetime import date

import openpyxl
import pytest
from openpyxl.styles import Alignment

from fdss.tables.errors import AmbiguityError, ReadError
from tests.fdss.tables.conftest import plain, said
from tests.fdss.tables.test_continuing import following

JAN = "2024-01-01"
MONTHS = "Jan-24,Feb-24,Mar-24"
K, T, S, R = "10,12,11", "20,23,21", "5,7,6", "1,2,4"
KT, SR = "30,35,32", "6,9,10"
TWO = {"Kettle": (JAN, [10, 12, 11]), "Toaster": (JAN, [20, 23, 21])}
FOUR = TWO | {"Spade": (JAN, [5, 7, 6]), "Rake": (JAN, [1, 2, 4])}
REGIONS = dict(
    zip(
        ["North @ Kettle", "North @ Toaster", "South @ Kettle", "South @ Toaster"],
        FOUR.values(),
        strict=True,
    )
)


def long(*lines, header="Item,Month,Qty"):
    """From wide lines, whose last three cells are the months."""
    split = [line.rsplit(",", 3) for line in lines]
    rows = (f"{one[0]},2024-0{month},{one[month]}" for one in split for month in (1, 2, 3))
    return "|".join([header, *rows])


def workbook(change=None, **sheets):
    book, packed = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name.strip("_").replace("_", " "))
        for line in text.split("|"):
            sheet.append([int(c) if c.isdecimal() else c or None for c in line.split(",")])
    if change:
        change(sheet)
    book.save(packed)
    return packed.getvalue()


def check(read, cases, expected, **options):
    wrong = {}
    for case in cases:
        try:
            found = plain(read(case, **options))
        except ReadError as error:
            found = str(error)
        if found != expected:
            wrong[case] = found
    assert not wrong, "\n".join(f"{case!r:.300}\n  {found}" for case, found in wrong.items())


def test_subtotals_are_left_out_and_their_groups_describe_the_rows(read):
    kitchen, garden = f"Kettle,{K}|Toaster,{T}", f"Spade,{S}|Rake,{R}"
    cases = [
        f"Item,{MONTHS}|{rows}"
        for rows in (
            f"Kitchen,{KT}|{kitchen}|Garden,{SR}|{garden}",
            f"{kitchen}|Kitchen,{KT}|{garden}|Garden,{SR}|Everything,36,44,42",
            f"{kitchen}|Total Kitchen,{KT}||{garden}|Total Garden,{SR}",
            f"{kitchen}|Kitchen Ergebnis,{KT}|{garden}|Garden Ergebnis,{SR}|Endsumme,36,44,42",
            f"Total,36,44,42|Kitchen,{KT}|{kitchen}|Garden,{SR}|{garden}",
            f"Kitchen|{kitchen}|Sous-total,{KT}|Garden|{garden}|Sous-total,{SR}",
            f"Kitchen,,,|{kitchen}|Total Kitchen,9,9,9||Garden,,,|{garden}",
            f"Kitchen,{KT}|  Kettle,{K}|  Toaster,{T}|Garden,{SR}|  Spade,{S}|  Rake,{R}",
        )
    ]
    cases += [
        f"Kind,Item,{MONTHS}|Kitchen,,{KT}|,Kettle,{K}|,Toaster,{T}|Garden,,{SR}|,Spade,{S}|,Rake,{R}",
        f"Kind,Item,{MONTHS}|Kitchen|,Kettle,{K}|,Toaster,{T}|Garden|,Spade,{S}|,Rake,{R}",
        long(*f"Kitchen,{KT}|{kitchen}|Garden,{SR}|{garden}".split("|")),
        "Item,Month,Qty|Kitchen"
        + long(*kitchen.split("|"), header="")
        + "|Garden"
        + long(*garden.split("|"), header=""),
    ]
    check(read, cases, FOUR)
    for case in cases:
        kinds = [list(one.attributes.values()) for one in read(case).series]
        assert kinds == [["Kitchen"]] * 2 + [["Garden"]] * 2, case
    assert "Left out as subtotals: “Kitchen” and “Garden”" in said(read(cases[0]))
    assert list(plain(read(cases[0], subtotals="keep")))[:2] == ["Kitchen", "Kettle"]


def test_groups_nest_and_may_have_one_row_or_rounded_sums(read):
    text = (
        f"Item,{MONTHS}|Home,1036,1045,1042|Kitchen,1030,1036,1032|Kettle,1010,1012,1011|Toaster,{T}"
        f"|Garden,{SR}|Spade,{S}|Rake,{R}|Work,8,3,9|Office,8,3,9|Desk,8,3,9"
    )
    assert {one.key: list(one.attributes.values()) for one in read(text).series} == {
        "Kettle": ["Home", "Kitchen"],
        "Toaster": ["Home", "Kitchen"],
        "Spade": ["Home", "Garden"],
        "Rake": ["Home", "Garden"],
        "Desk": ["Work", "Office"],
    }


def test_a_withheld_value_does_not_hide_a_subtotal(read):
    text = (
        f"Item,{MONTHS}|North,{KT}|Kettle,10,(S),11|Toaster,{T}|South,{SR}|Kettle,{S}|Toaster,{R}"
    )
    assert plain(read(text)) == REGIONS | {"North @ Kettle": (JAN, [10, None, 11])}
    with pytest.raises(ReadError, match="“ten” in row 3, column C is not a number"):
        read(text.replace("(S)", "ten"))


def test_products_that_only_look_like_totals_stay(read):
    for names in (["Total Care", "Colgate", "Colgate Total"], ["Budget", "Premium", "All Bran"]):
        rows = [f"{name},{values}" for name, values in zip(names, (K, T, S), strict=True)]
        for text in ("|".join([f"Item,{MONTHS}", *rows]), long(*rows)):
            assert list(plain(read(text))) == names
    chance = f"Item,{MONTHS}|Mixer,{KT}|Kettle,{K}|Toaster,{T}"
    assert list(plain(read(chance))) == ["Mixer", *TWO]
    assert "equal to the sum of the rows beside it: “Mixer”" in said(read(chance))
    assert plain(read(chance, subtotals="drop")) == TWO
    in_step = "|".join(f"p{n},{year},{n * year}" for n in (1, 2, 3) for year in range(2000, 2020))
    assert len(read(f"item,year,sales|{in_step}").series) == 3


def test_groups_are_part_of_the_key_where_names_repeat(read):
    north, south = f"Kettle,{K}|Toaster,{T}", f"Kettle,{S}|Toaster,{R}"
    once = f"Region,Item,{MONTHS}|North,Kettle,{K}|,Toaster,{T}|South,Kettle,{S}|,Toaster,{R}"
    columns = "2024-01,10,20,5,1|2024-02,12,23,7,2|2024-03,11,21,6,4"
    cases = [
        once,
        workbook(lambda sheet: [sheet.merge_cells(one) for one in ("A2:A3", "A4:A5")], Sales=once),
        f"Item,{MONTHS}|North,{KT}|{north}|South,{SR}|{south}",
        f"Item,{MONTHS}|North|{north}|South|{south}",
        f"North|Item,{MONTHS}|{north}|Total,{KT}||South|Item,{MONTHS}|{south}",
        f"Region: North|Item,{MONTHS}|{north}||Region: South|Item,{MONTHS}|{south}",
        f"North,{MONTHS}|{north}||South,{MONTHS}|{south}",
        f"North|{long(*north.split('|'))}||South|{long(*south.split('|'))}",
        f",North,,South,|Month,Kettle,Toaster,Kettle,Toaster|{columns}",
        f"Month,North,North,South,South|,Kettle,Toaster,Kettle,Toaster|{columns}",
        ",North,,,South,,|Month,Kettle,Toaster,Total,Kettle,Toaster,Total"
        "|2024-01,10,20,30,5,1,6|2024-02,12,23,35,7,2,9|2024-03,11,21,32,6,4,10",
        "Region,Item,Month,Qty|North,Kettle,2024-01,10|,,2024-02,12|,,2024-03,11"
        "|,Toaster,2024-01,20|,,2024-02,23|,,2024-03,21|North Total,,,97|South,Kettle,2024-01,5"
        "|,,2024-02,7|,,2024-03,6|,Toaster,2024-01,1|,,2024-02,2|,,2024-03,4",
    ]
    check(read, cases, REGIONS)
    sheets = workbook(North=f"Item,{MONTHS}|{north}", South=f"Item,{MONTHS}|{south}", Notes="Hi")
    with pytest.raises(AmbiguityError, match="--join-sheets") as asked:
        read(sheets)
    assert plain(read(sheets, **asked.value.choices[-1].changes)) == REGIONS
    april = workbook(North="Item,Apr-24|Kettle,1", South="Item,Apr-24|Kettle,2")
    assert list(plain(following(read, sheets, april, join_sheets=True))) == list(REGIONS)[::2]
    april = "Item,Apr-24|North,3|Kettle,1|Toaster,2|South,0|Kettle,0|Toaster,0"
    assert list(plain(following(read, cases[2], april))) == list(REGIONS)


def test_two_measures_are_a_question_whose_answer_is_remembered(read):
    both = "Kettle,15,10,15,12,15,11|Toaster,25,20,25,23,25,21"
    headed = ",".join(f"{one} {m}" for m in MONTHS.split(",") for one in ("Budget", "Actual"))
    apart = f"Kettle,9,9,9,{K}|Toaster,8,8,8,{T}"
    rows = [
        "Kettle,Budget,9,9,9",
        f"Kettle,Actual,{K}",
        "Toaster,Budget,8,8,8",
        f"Toaster,Actual,{T}",
    ]
    cases = [
        f",Jan-24,,Feb-24,,Mar-24,|Item{',Budget,Actual' * 3}|{both}",
        f"Item,Jan-24,Jan-24,Feb-24,Feb-24,Mar-24,Mar-24|{',Budget,Actual' * 3}|{both}",
        f"Sales 2024|,Jan,,Feb,,Mar,|Item{',Budget,Actual' * 3}|{both}",
        f",2024|,Jan,,Feb,,Mar,|Item{',Budget,Actual' * 3}|{both}",
        f"Item,{headed}|{both}",
        f"Sales 2024|Item,{headed.replace('-24', '')}|{both}",
        f",Budget 2024,,,Actual 2024,,|Item,Jan,Feb,Mar,Jan,Feb,Mar|{apart}",
        f",Budget,,,Actual,,|Item,{MONTHS},{MONTHS}|{apart}",
        f"Sales 2024|,Budget,,,Actual,,|Item,Jan,Feb,Mar,Jan,Feb,Mar|{apart}",
        "|".join([f"Item,{MONTHS}", *(row.replace(",", " ", 1) for row in rows)]),
        "|".join([f"Item,Version,{MONTHS}", *rows]),
        f"Item,,{MONTHS}|Kettle,Budget,9,9,9|,Actual,{K}|Toaster,Budget,8,8,8|,Actual,{T}",
        f"Row Labels,{MONTHS}|Kettle|Budget,9,9,9|Actual,{K}|Toaster|Budget,8,8,8|Actual,{T}",
        f"Budget|Item,{MONTHS}|Kettle,9,9,9||Actual|Item,{MONTHS}|Kettle,{K}|Toaster,{T}",
        long(*rows, header="Item,Version,Month,Qty"),
        ",Kettle,,Toaster,|Month,Budget,Actual,Budget,Actual"
        "|2024-01,9,10,8,20|2024-02,9,12,8,23|2024-03,9,11,8,21",
    ]
    check(read, cases, TWO, value_column="actual")
    for case in cases:
        with pytest.raises(AmbiguityError, match="--value-column: Actual and Budget"):
            read(case)
        assert plain(following(read, case, case, value_column="Actual")) == TWO
    april = following(
        read, cases[0], ",Apr-24,|Item,Budget,Actual|Kettle,9,7", value_column="Actual"
    )
    assert plain(april) == {"Kettle": ("2024-04-01", [7])}
    assert plain(read(cases[0], value_column="all"))["Kettle @ Budget"] == (JAN, [15, 15, 15])
    with pytest.raises(ReadError, match="no measure “Sales”"):
        read(cases[0], value_column="Sales")


def test_what_stands_beside_the_history_is_not_read_into_it(read):
    ahead = f"Kettle,{K},15,15|Toaster,{T},25,25"
    check(
        read,
        [
            f",Ist,,,Prognose,|Item,{MONTHS},Apr-24,May-24|{ahead}",
            f"Item,{MONTHS},Apr-24,May-24|,Actual,Actual,Actual,Forecast,Forecast|{ahead}",
            f"Item,{MONTHS},Apr-24 Forecast,Forecast May-24|{ahead}",
            f"Item,Jan-24 A,Feb-24 A,Mar-24 A,Apr-24 (F),May-24F|{ahead}",
            f"Item,{MONTHS},Apr-24,May-24|Kettle,{K},0,0|Toaster,{T},-,-",
            long(f"Kettle,{K}", f"Toaster,{T}", header="Item,Month,Qty,Forecast")
            + "|Kettle,2024-04,,9",
            "Item,Jan-24,Flag,Feb-24,Flag,Mar-24,Flag|Kettle,10,,12,e,11,p|Toaster,20,b,23,,21,p",
            "Item,Jan-24,,Feb-24,,Mar-24,|Kettle,10,,12,e,11,p|Toaster,20,b,23,,21,p",
            "Item,Jan-24,Feb-24 (r),Mar-24*|Kettle,10 [note 1],12r,11†|Toaster,20,23 A,(p) 21",
            "Month,Kettle,Toaster|2024-01,10,20|2024-02 [r],12,23|2024-03 p,11,21",
            "Month,Kettle,Toaster,Total|2024-01,10,20,30|2024-02,12,23,35|2024-03,11,21,32",
            "Date,Year,Month,Month name,Kettle,Toaster"
            "|2024-01-01,2024,1,Jan,10,20|2024-02-01,2024,2,Feb,12,23|2024-03-01,2024,3,Mar,11,21",
            "Month,Item,Qty|2024-01,Kettle,10|,Toaster,20|2024-01 Total,,30|2024-02,Kettle,12"
            "|,Toaster,23|2024-03,Kettle,11|,Toaster,21",
            f"Item,Year,Jan,Feb,Mar|Kettle,2024,{K}|Toaster,2024,{T}",
            f"Item,{MONTHS},Q1,Apr-24|Kettle,{K},33,|Toaster,{T},64,",
            long(f"Kettle,{K}", f"Toaster,{T}").replace("Kettle,2024-02", "KETTLE ,2024-02"),
            "Item,Paid,Created,Qty|Kettle,2024-01-09,2024-01-01,10|Kettle,2024-02-03,2024-02-01,12"
            "|Kettle,2024-03-04,2024-03-01,11|Toaster,2024-01-07,2024-01-01,20"
            "|Toaster,,2024-02-01,23|Toaster,,2024-03-01,21",
        ],
        TWO,
    )


def test_the_year_is_found_in_a_title_a_row_a_block_or_a_sheet(read):
    rows = f"Kettle,{K}|Toaster,{T}"
    old, new = "Kettle,10,12|Toaster,20,23", "Kettle,11|Toaster,21"
    check(
        read,
        [
            f"Absatz 2023/24|Stand 05.03.2025|Artikel,Nov,Dez,Jan|{rows}",
            f"Year,2023,,2024|Month,11,12,1|{rows}",
            f",,,2024|Item,Nov,Dec,Jan|{rows}",
            f"Sales, Nov 2023 to Jan 2024|Item,Nov,Dec,Jan|{rows}",
            f",FY2023/24,,|Item,Nov,Dec,Jan|{rows}",
            f",,2023,2024|Item,Nov,Dec,Jan|{rows}",
            f"Item,Nov-23,Dec-23|{old}||Item,Jan-24|{new}",
            f"Sales 2023|Item,Nov,Dec|{old}||Sales 2024|Item,Jan,Feb|{new}",
            f",2023,,2024|,Qtr4,,Qtr1|Item,Nov,Dec,Jan|{rows}",
            "Row Labels,Kettle,Toaster|2023,22,43|Nov,10,20|Dec,12,23|2024,11,21|Jan,11,21",
            "Month,Kettle,Toaster|2023|Nov,10,20|Dec,12,23|2024|Jan,11,21",
            workbook(
                _2023="Item,Kind,Nov,Dec|Kettle,x,10,12|Toaster,x,20,23",
                _2024="Item,Kind,Jan|Kettle,y,11|Toaster,x,21",
                Summary="Item,Kind,2023,2024|Kettle,x,22,11|Toaster,x,43,21",
            ),
            f"2023,Nov,Dec|{old}|2024,Jan,Feb|{new}",
            "Sales 2023-24|Month,Kettle,Toaster|Nov,10,20|Dec,12,23|Jan,11,21",
            workbook(_2023=f"Item,Nov,Dec|{old}", _2024=f"Item,Jan|{new}", Notes="From the ERP"),
            workbook(
                Sales_2023="Month,Kettle,Toaster|Nov,10,20|Dec,12,23",
                Sales_2024="Month,Toaster,Kettle|2024-01,21,11",
                Budget_2025="Month,Toaster,Kettle|2025-01,1,1|2025-02,1,1",
            ),
            "Name,Description,Year,Period,PPY,PPC,a,b,c"
            f"|Kettle,Steel,2023,11,12,12,{K}|Toaster,,2023,10,12,12,,{T}",
            "ItemId0,Description,Hist_Year,Hist_Period,Ppy,Ppc,Hist_Value"
            "|Kettle,,2023,11,12,12,10|Kettle,,2023,12,12,12,12|Kettle,,2024,1,12,12,11"
            "|Toaster,,2023,11,12,12,20|Toaster,,2023,12,12,12,23|Toaster,,2024,1,12,12,21",
        ],
        {key: ("2023-11-01", values) for key, (_, values) in TWO.items()},
    )


def test_forecast_pro_gives_the_frequency_and_the_season(read):
    header = "Name,Description,Starting Year,Starting Period,Periods per Year,Periods per Cycle,,"
    assert plain(read(f"{header}|a,,2023,4,4,4,1,2")) == {"a": ("2023-10-01", [1, 2])}
    weeks = read(f"{header}|a,,2024,2,52,13,1,2")
    assert (plain(weeks), weeks.season_length) == ({"a": ("2024-01-08", [1, 2])}, 13)


def test_a_workbook_is_read_as_it_is_shown(read):
    def dress(sheet):
        for cell, code in (("A3", "00000"), ("A4", r"000\-000")):
            sheet[cell].number_format, sheet[cell].alignment = code, Alignment(indent=1)
        sheet["C4"] = "#DIV/0!"

    reading = read(workbook(dress, Sales=f"Item,{MONTHS}|Kitchen,30,12,32|123,{K}|4567,{T}"))
    assert plain(reading) == {"00123": TWO["Kettle"], "004-567": (JAN, [20, None, 21])}
    assert reading.series[0].attributes == {"Group": "Kitchen"}
    assert "“#DIV/0!” in row 4, column C" in said(reading)


def test_marks_in_place_of_values(read):
    marks = ["(D)", "[x]", "F", "..C", "<5", "#REF!", " $ -   ", "-   €"]
    rows = "|".join(f"{2001 + at},{mark}|" + f"{2021 + at},1" for at, mark in enumerate(marks))
    values = plain(read(f"year,sales|2000,1|{rows}"))["sales"][1]
    assert values[:9] == [1, *[None] * 6, 0, 0]


def test_zeros_that_may_be_real_stay(read):
    header = f"Item,{MONTHS},Apr-24,May-24"
    one = read(f"{header}|Kettle,{K},0,0")
    assert (plain(one)["Kettle"][1][-2:], "Every series ends in zeros" in said(one)) == (
        [0, 0],
        True,
    )
    for text, options in (
        (f"{header}|Kettle,{K},0,0|Toaster,{T},1,1", {}),
        (f"{header}|Kettle,4,0,5,0,0|Toaster,3,0,2,0,0", {}),
        (f"{header}|Kettle,{K},0,0|Toaster,{T},0,0", {"final_zeros": "keep"}),
    ):
        assert len(read(text, **options).series[0].values) == 5
    year = date.today().year
    coming = f"year,sales|{year - 2},5|{year - 1},6|{year},0|{year + 1},0"
    assert plain(read(coming))["sales"][1] == [5, 6]


def test_names_that_differ_in_case_and_share_a_period_stay_apart(read):
    text = f"Item,{MONTHS}|a1B,{K}|a1b,{T}"
    assert list(plain(read(text))) == ["a1B", "a1b"]
    assert plain(read(text, letter_case="ignore", duplicates="sum")) == {"a1B": (JAN, [30, 35, 32])}


def test_a_code_that_spells_a_month_is_a_name(read):
    text = "Country,Code,2022,2023|Morocco,MAR,1,2|Nowhere,AUG,3,4|Peru,PER,5,6"
    assert plain(read(text))["MAR"] == ("2022-01-01", [1, 2])


def test_an_attribute_that_is_sometimes_empty_stays_empty(read):
    reading = read(f"Item,Colour,Size,{MONTHS}|Kettle,red,S,{K}|Toaster,,M,{T}")
    assert reading.series[1].attributes == {"Size": "M"}


def test_a_shift_called_day_is_a_series(read):
    assert len(read("Date,Day,Night|2024-01-01,9,4|2024-01-02,7,5|2024-01-03,8,1").series) == 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"Item,Jan,Feb,Mar|Kettle,{K}", "“Jan” in row 1, column B has no year"),
        (f"Item,Jan-24,Feb-24,Feb-24|Kettle,{K}", "row 1, column D is there twice"),
        (
            "Item,Qty|Jan-24,9|N,4|a,1|S,5|a,2|Feb-24,9|N,4|a,1|S,5|a,2",
            "groups and their rows seem to share a column",
        ),
        ("Name,a|Description,x|Year,2024|Period,1|PPY,12|PPC,12|,1|,ten|,3|,4", "row 8, column B"),
        (f"2024 against 2023|Item,Jan,Feb,Mar|Kettle,{K}", "names several years"),
        (f"Item,{MONTHS}|a,{K}|Budget,{T}|b,{S}|Budget,{R}", "Put the measures in a column"),
        (f"Item,1st run,2nd run,3rd run|Kettle,{K}|Mug,{T}", "“1st run” seem to be periods"),
        (f"Item,{MONTHS}|North,1,1,1|a,{K}|b,{T}|South,2,2,2|a,{S}|b,{R}", "look like groups"),
        (f"Item,Nov-23,Dec-23|a,1,2||Item,{MONTHS}|a,{K}|b,1,ten,3", "row 6, column C"),
        (
            workbook(_2023="Item,Nov,Dec|a,1,2", _2024=f"Item,Jan,Feb,Mar|a,{K}|b,1,ten,3"),
            "row 3, column C of “2024”",
        ),
    ],
    ids=range(10),
)
def test_a_refusal_names_the_cause_and_no_flag_that_would_mislead(read, content, cause):
    with pytest.raises(ReadError, match=cause) as refused:
        read(content)
    assert "--" not in str(refused.value)
