"""Periods of several weeks and half-years, on sales whose weekly rate is known."""

import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter

import forecasting

WEEKS = np.tile([4, 4, 5], 40)
WEEKS[[11, 71]] += 1  # As in ISO's years, 2015 and 2020 have 53 weeks.
STARTS = pd.Timestamp("2014-12-29") + pd.to_timedelta(7 * np.cumsum([0, *WEEKS]), unit="D")


def sales(count, seed=0):
    return 100 * WEEKS[:count] * np.random.default_rng(seed).normal(1, 0.02, count)


@pytest.mark.parametrize("count", [4, 10, 66])
def test_a_long_month_is_forecast_higher_and_is_no_outlier(count):
    made = forecasting.forecast(sales(count), 8, "4-4-5", start=STARTS[0])
    assert made.point == pytest.approx(100 * WEEKS[count : count + 8], rel=0.04)
    assert "unusual" not in made.explanation


def test_without_dates_the_values_show_the_long_months_and_a_price_has_none():
    assert forecasting.forecast(sales(24)[13:], 3, "4-4-5").point == pytest.approx(
        [400, 400, 500], rel=0.04
    )
    prices = sales(14) / WEEKS[:14]
    made = forecasting.forecast(prices, 3, "4-4-5", start=STARTS[0])
    assert made.point == pytest.approx([100] * 3, rel=0.03)


def test_a_lent_season_does_not_count_the_long_months_twice():
    rows = [
        (key, STARTS[at], sales(48, key)[at] * (1 + 0.5 * (at % 12 == 6)))
        for key in range(8)
        for at in range(12 if key else 40, 48)
    ]
    ahead = forecasting.forecast_frame(
        pd.DataFrame(rows, columns=["series", "period", "value"]), 7, "4-4-5"
    )
    young = ahead[ahead["series"] == 0]
    assert list(young["period"]) == list(STARTS[48:55])
    assert list(young["forecast"]) == pytest.approx([400, 400, 500, 400, 400, 500, 600], rel=0.08)


def test_easter_moves_between_fiscal_march_and_april():
    sundays = [pd.Timestamp(easter(year)) for year in range(2015, 2025)]
    before = [day - pd.Timedelta(days=back) for day in sundays for back in range(1, 15)]
    extra = 12 * np.bincount(STARTS.searchsorted(before, side="right") - 1, minlength=120)
    made = forecasting.forecast(
        sales(108) + extra[:108], 5, "4-4-5", start=STARTS[0], holidays="US"
    )
    assert made.point == pytest.approx((100 * WEEKS + extra)[108:113], rel=0.08)


@pytest.mark.parametrize(
    ("frequency", "step", "first"),
    [
        ("fortnightly", "14D", "2024-01-10"),
        ("four-weekly", "28D", "2024-01-07"),
        ("half-yearly", "6MS", "2015-04-01"),
    ],
)
def test_a_frame_goes_on_in_its_own_periods(frequency, step, first):
    days = pd.date_range(first, periods=14, freq=step)
    frame = pd.DataFrame({"series": "a", "period": days[:12], "value": 5.0})
    ahead = forecasting.forecast_frame(frame, 2, frequency)
    assert (list(ahead["period"]), list(ahead["forecast"])) == (list(days[12:]), [5, 5])
