"""Subtotals that are not quite the sums of their rows, and products that only look like them."""

import numpy as np
import pytest

from fdss.tables.errors import ReadError
from tests.fdss.tables.conftest import plain, said
from tests.fdss.tables.test_reports import FOUR, KT, MONTHS, REGIONS, SR, K, R, S, T, check, long

KITCHEN, GARDEN = f"Kettle,{K}|Toaster,{T}", f"Spade,{S}|Rake,{R}"
MORE, MORE_TOO = "34,41,35", "8,10,13"  # Than the kitchen and the garden: each has a hidden row.
HALF_YEAR = "Item," + ",".join(f"2024-0{month}" for month in range(1, 7))


def test_a_row_that_the_layout_shows_to_be_a_groups_is_left_out_and_named(read):
    kinds = [f"Kitchen,Kettle,{K}|Kitchen,Toaster,{T}", f"Garden,Spade,{S}|Garden,Rake,{R}"]
    blank = f"Kitchen,,{MORE}|{kinds[0]}|Garden,,{MORE_TOO}|{kinds[1]}"
    indented = [" " + rows.replace("|", "| ") for rows in (KITCHEN, GARDEN)]
    cases = [
        f"Item,{MONTHS}|Kitchen,{MORE}|{indented[0]}|Garden,{MORE_TOO}|{indented[1]}",
        f"Item,{MONTHS}|{indented[0]}|Kitchen,{MORE}|{indented[1]}|Garden,{MORE_TOO}",
        f"Item,{MONTHS}|{KITCHEN}|Total Kitchen,{MORE}|{GARDEN}|Total Garden,{SR}",
        f"Kind,Item,{MONTHS}|{blank}",
        f"Kind,Item,{MONTHS}|{kinds[0]}|Kitchen,,{MORE}|{kinds[1]}|Garden,,{SR}",
        long(*blank.split("|"), header="Kind,Item,Month,Qty"),
    ]
    check(read, cases, FOUR)
    for case in cases:
        reading = read(case)
        kinds = [list(one.attributes.values()) for one in reading.series]
        assert kinds == [["Kitchen"]] * 2 + [["Garden"]] * 2, case
        assert "Kitchen”" in said(reading).partition("a row may be hidden")[2], case
    filtered = f"Item,{MONTHS}|North,{MORE}|{KITCHEN}|South,{MORE_TOO}|Kettle,{S}|Toaster,{R}"
    assert plain(read(filtered)) == REGIONS


def test_rounded_figures_still_add_up(read):
    rows = (
        "Kitchen,31,44,62,25,53,38|Kettle,10,21,33,9,30,14|Toaster,20,23,30,15,23,25"
        "|Garden,17,29,41,52,23,35|Spade,12,20,18,31,9,25|Rake,6,8,23,20,15,10"
    )
    assert list(plain(read(f"{HALF_YEAR}|{rows}"))) == list(FOUR)
    in_hundreds = "|".join(row.replace(",", "00,") + "00" for row in rows.split("|"))
    assert len(read(f"{HALF_YEAR}|{in_hundreds}").series) == 4


def test_a_likely_subtotal_is_kept_with_a_warning_until_one_chooses(read):
    for rows in (
        f"Kitchen,{MORE}|{KITCHEN}|Garden,{SR}|{GARDEN}",
        f"{KITCHEN}|Kitchen,{MORE}|{GARDEN}|Garden,{MORE_TOO}",
        f"{KITCHEN}|Total Kitchen,{MORE}|{GARDEN}",
        f"Kitchen,90,95,99| Kettle,{K}| Toaster,{T}|Garden,50,55,59| Spade,{S}| Rake,{R}",
    ):
        text = f"Item,{MONTHS}|{rows}"
        assert any("Kitchen" in key for key in plain(read(text))), rows
        assert "Kitchen”" in said(read(text)).partition("Kept as a series")[2], rows
        assert plain(read(text, subtotals="drop")) == FOUR, rows
        assert "Kept as" not in said(read(text, subtotals="keep"))


def test_subtotals_are_known_in_other_languages(read):
    words = ["{}合计", "{} 汇总", "{} 集計", "{} 소계", "Итого по {}", "{} Toplam", "Subtotaal {}"]
    for word in words:
        text = f"Item,{MONTHS}|{KITCHEN}|{word.format('Kitchen')},{KT}|{GARDEN}"
        assert plain(read(text)) == FOUR, word
        assert read(text).series[0].attributes == {"Group": "Kitchen"}, word
    for word in ("Общий итог", "総計", "총합계", "Genel Toplam", "Összesen", "Totale parziale"):
        assert plain(read(f"Item,{MONTHS}|{KITCHEN}|{word},1,1,1|{GARDEN}")) == FOUR, word


def test_products_that_look_like_subtotals_stay(read):
    for text, count in (
        (f"Item,Size,{MONTHS}|Colgate,S,{K}|Colgate Total,,{T}|Elmex,M,{S}", 3),
        (f"Item,{MONTHS}|{KITCHEN}|Total Care,{MORE}|{GARDEN}|Total Fresh,{MORE_TOO}", 6),
        (f"Item,{MONTHS}|Mug,1,0,0|Jug,0,0,1|Total Care,1,0,1", 3),
        (f"Kind,Item,{MONTHS}|A,x,{K}|A,y,{T}|A,,{R}|B,x,{T}|B,y,{K}|B,,{S}", 6),
    ):
        assert len(read(text).series) == count, text
    random = np.random.default_rng(0)
    for count in [3, 4, 6, 9, 30] * 8:
        values = random.poisson(0.4, (count, 6))
        rows = (f"p{at}," + ",".join(map(str, row)) for at, row in enumerate(values))
        assert len(read("|".join([HALF_YEAR, *rows]), final_zeros="keep").series) == count


def test_a_ditto_mark_stands_for_the_group_above(read):
    for mark in ('""""', "〃"):
        rows = f"North,Kettle,{K}|{mark},Toaster,{T}|South,Kettle,{S}|{mark},Toaster,{R}"
        assert plain(read(f"Region,Item,{MONTHS}|{rows}")) == REGIONS


def test_a_refusal_of_unknown_groups_quotes_no_empty_name(read):
    rows = f",{K}|a,{T}|b,{S}|c,{R}"
    with pytest.raises(ReadError, match="A row without a name comes more than once"):
        read(f"Item,{MONTHS}|North,1,1,1|{rows}|South,2,2,2|{rows}")


def test_a_subtotal_is_found_far_down_a_long_table(read):
    values = np.random.default_rng(0).integers(100, 900, (450, 3))
    rows = [f"p{at},{a},{b},{c}" for at, (a, b, c) in enumerate(values)]
    for size in (3, 450):
        total = "Total Kitchen," + ",".join(map(str, values[-size:].sum(axis=0)))
        assert len(read("|".join([f"Item,{MONTHS}", *rows, total, GARDEN])).series) == 452
