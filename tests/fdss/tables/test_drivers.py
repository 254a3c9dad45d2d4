from dataclasses import replace
from math import nan

import numpy as np
import pytest

from fdss.tables.errors import ReadError
from tests.fdss.tables.conftest import plain, said

SHOP = (
    "sku,region,month,units,price,promo|"
    "A,North,2024-01,10,$2.50,no|A,North,2024-02,30,$2.00,Yes|A,North,2024-03,12,,no|"
    "A,,2024-04,,$1.75,TRUE|A,,2024-06,,$2.50,false|"
    "B,South,2024-02,5,$9.00,no|B,South,2024-03,6,$9.50,no|C,South,2024-04,,$4.00,yes"
)


def assert_drivers(history, **expected):
    np.testing.assert_equal(history.drivers, {k: np.array(v) for k, v in expected.items()})


def test_later_rows_without_a_value_are_the_plan_and_the_column_left_is_the_value(read):
    reading = read(SHOP, drivers=("Price", "promo"))
    assert plain(reading) == {"A": ("2024-01-01", [10, 30, 12]), "B": ("2024-02-01", [5, 6])}
    first, second = reading.series
    assert_drivers(first, price=[2.5, 2, nan, 1.75, nan, 2.5], promo=[0, 1, 0, 1, nan, 0])
    assert_drivers(second, price=[9, 9.5], promo=[0, 0])
    assert_drivers(reading.plans_alone[0], price=[4], promo=[1])
    assert first.attributes == {"region": "North"}
    assert "Stale" not in said(reading)
    assert "planned up to Jun 2024" in said(reading)


def test_columns_that_could_be_drivers_are_named_with_those_that_have_a_plan(read):
    reading = read("sku,month,value,price,cost|A,2024-01,1,2,7|A,2024-02,2,3,8|A,2024-03,,4,")
    assert (reading.possible_drivers, reading.planned_drivers) == (["price", "cost"], ["price"])
    assert reading.series[0].drivers == {}
    alone = read("month,sales,heat|2024-01,1,2|2024-02,2,3|2024-03,,4")
    assert (alone.possible_drivers, alone.planned_drivers) == (["heat"], ["heat"])
    assert read("month,Oslo,Rome|2024-01,1,2|2024-02,2,3|2024-03,,4").possible_drivers == []


def test_a_plan_has_no_say_in_the_frequency_or_in_which_periods_are_zero(read):
    rows = "date,value,cut|2024-01-01,5,10%|2024-02-01,6,0%|2024-04-01,7,0%|"
    reading = read(rows + "2024-05-06,,10%|2024-05-20,,20%", drivers=("cut",), gaps="zero")
    assert plain(reading) == {"value": ("2024-01-01", [5, 6, 0, 7])}
    assert_drivers(reading.series[0], cut=[10, 0, nan, 0, 15])
    assert not reading.precedent.percentages


def test_days_summed_into_weeks_average_their_drivers_and_a_plan_completes_no_week(read):
    rows = [f"2024-01-{day:02},{1 if day < 10 else ''},{day}" for day in range(1, 22)]
    text, options = "|".join(["date,value,heat", *rows]), {"drivers": ("heat",)}
    kept = read(text, frequency="weekly", **options)
    assert "The last week, 8 Jan 2024, is incomplete" in said(kept)
    assert_drivers(kept.series[0], heat=[4, 8.5, 18])
    dropped = read(text, frequency="weekly", drop_incomplete=True, **options)
    assert plain(dropped) == {"value": ("2024-01-01", [7])}
    np.testing.assert_allclose(dropped.series[0].drivers["heat"], [4, 11, 18])


def test_a_planned_row_of_small_numbers_is_no_header_of_counted_periods(read):
    reading = read(
        "store,brand,month,value,deal,feat|2,1,2024-01,50,0,0|2,1,2024-02,70,1,1|"
        "2,1,2024-03,,1,0|2,1,2024-04,,0,0",
        drivers=("deal", "feat"),
    )
    assert_drivers(reading.series[0], deal=[0, 1, 1, 0], feat=[0, 1, 0, 0])


def test_an_empty_cell_is_no_where_a_flag_only_ever_says_yes(read):
    reading = read("month,value,deal|2024-01,1,|2024-02,2,x|2024-03,1,", drivers=("deal",))
    assert_drivers(reading.series[0], deal=[0, 1, 0])


def test_a_later_file_has_the_same_drivers_until_others_are_named(read):
    first = read(SHOP, drivers=("price", "promo"))
    later = {"precedent": replace(first.precedent, keys={"A", "B"}), "continues": first.timeline}
    text = "sku,month,units,PRICE|A,2024-04,20,1.8|B,2024-04,7,9"
    reading = read(text, **later)
    assert_drivers(reading.series[0], price=[1.8])
    assert "no column “promo”" in said(reading)
    assert reading.precedent.drivers == ["price", "promo"]
    assert read(text, drivers=("none",), **later).precedent.drivers == ["promo"]


@pytest.mark.parametrize(
    ("text", "drivers", "message"),
    [
        (SHOP, "cost", "There is no column “cost”"),
        (SHOP, "region", "“region” cannot be a driver: it holds text, such as “North”"),
        (SHOP, "month", "“month” holds the periods"),
        (SHOP.replace("$2.00", "tbd"), "price", "“tbd” in row 3, column E is not a number"),
        ("sku,price,2024-01,2024-02,2024-03|A,2,1,2,3", "price", "Drivers need a long table"),
        ("month,A,B,price|2024-01,1,2,3|2024-02,1,2,4", "price", "one column is forecast"),
    ],
)
def test_what_cannot_be_a_driver_is_refused_with_the_cause(read, text, drivers, message):
    with pytest.raises(ReadError, match=message):
        read(text, drivers=(drivers,))
