"""Patterns that a planner sees at a glance, planted in noise at each frequency. Seeded."""

import numpy as np
import pandas as pd
import pytest

from forecasting import forecast

YEAR = {"quarterly": 4, "monthly": 12, "weekly": 52, "daily": 365}
HISTORY = {"quarterly": 16, "monthly": 36, "weekly": 80, "daily": 200, "hourly": 500}
RULE = {"quarterly": "QS", "monthly": "MS", "weekly": "W-MON", "daily": "D", "hourly": "h"}


@pytest.fixture(params=range(8))
def rng(request):
    return np.random.default_rng(request.param)


def split(rng, truth, horizon, noise=0.05):
    """A noisy history, and the truth that follows it."""
    truth = np.asarray(truth, dtype=float)
    return truth[:-horizon] * rng.normal(1, noise, len(truth) - horizon), truth[-horizon:]


def dates(frequency, count, start="2021-01-04"):
    return pd.date_range(start, periods=count, freq=RULE[frequency])


@pytest.mark.parametrize("frequency", YEAR)
@pytest.mark.parametrize("off_season", [0, np.nan])
def test_an_item_that_sells_only_in_season_is_forecast_in_season(rng, frequency, off_season):
    year = YEAR[frequency]
    when = dates(frequency, (3 + (year == 4)) * year + int(rng.integers(year)), "2021-01-01")
    history, truth = split(rng, 400 * when.month.isin([10, 11, 12]), year)
    history[history == 0] = off_season
    made = forecast(history, year, frequency, start=when[0]).point
    assert made.sum() == pytest.approx(truth.sum(), rel=0.15)
    assert made[truth > 0].sum() > 0.85 * made.sum()


def test_a_peak_in_the_week_before_christmas_keeps_its_week_and_height(rng):
    when = dates("weekly", int(rng.integers(170, 260)))
    holds_the_20th = (when.month == 12) & (when.day > 13) & (when.day <= 20)
    history, truth = split(rng, np.where(holds_the_20th, 500, 100), 52)
    assert forecast(history, 52, "weekly", start=when[0]).point == pytest.approx(truth, rel=0.2)


@pytest.mark.parametrize("closed", [0, np.nan])
def test_closures_and_peaks_on_fixed_dates_come_back_on_them(rng, closed):
    when = dates("daily", 1100 + int(rng.integers(200)))
    usual = np.where(when.day_of_week == 5, 150, 100)
    day = when.strftime("%m-%d")
    history, truth = split(rng, usual * np.select([day == "05-01", day == "02-14"], [0, 3], 1), 365)
    history[history == 0] = closed
    made = forecast(history, 365, "daily", start=when[0]).point
    assert made == pytest.approx(truth, rel=0.2, abs=1)


@pytest.mark.parametrize("frequency", ["daily", "hourly"])
@pytest.mark.parametrize("day", [1, 15, "last"])
def test_a_peak_on_a_day_of_the_month_comes_back(rng, frequency, day):
    each = 24 if frequency == "hourly" else 1
    when = dates(frequency, each * int(rng.integers(200, 300)))
    is_peak = when.is_month_end if day == "last" else when.day == day
    history, truth = split(rng, np.where(is_peak, 400, 100), 35 * each)
    made = forecast(history, len(truth), frequency, start=when[0]).point
    assert made == pytest.approx(truth, rel=0.2)


def test_a_sale_on_the_first_of_each_month_and_no_other_day(rng):
    when = dates("daily", 300)
    history, truth = split(rng, 400 * (when.day == 1), 40)
    assert forecast(history, 40, "daily", start=when[0]).point == pytest.approx(truth, rel=0.15)


def test_promotions_at_random_are_not_taken_for_dates(rng):
    history = rng.normal(100, 5, 800) * np.where(rng.random(800) < 0.05, 4, 1)
    assert forecast(history, 365, "daily", start="2021-01-04").point.max() < 200


@pytest.mark.parametrize("frequency", HISTORY)
def test_a_short_stock_out_at_the_end_is_no_ending(rng, frequency):
    history = rng.normal(100, 5, HISTORY[frequency])
    history[-(1 if frequency == "quarterly" else 2) :] = 0
    made = forecast(history, 6, frequency)
    assert made.point == pytest.approx(95, abs=20)
    assert "stock-out" in made.explanation
    counted = forecast(history, 6, frequency, stated={"stockouts": False})
    assert "stock-out" not in counted.explanation


@pytest.mark.parametrize("frequency", HISTORY)
@pytest.mark.parametrize("slip", [(0, 0), (10, 30), (-60,)])
def test_a_stock_out_that_has_ended_or_a_return_starts_no_decline(rng, frequency, slip):
    history = rng.normal(100, 5, HISTORY[frequency])
    history[-2 - len(slip) : -2] = slip
    assert forecast(history, 8, frequency).point == pytest.approx(100, rel=0.15)


def test_a_long_silence_is_an_ending_unless_stated_otherwise(rng):
    history = np.r_[rng.normal(100, 5, 30), np.zeros(8)]
    assert not forecast(history, 3, "monthly").point.any()
    revived = forecast(history, 3, "monthly", stated={"ended": False})
    assert revived.point == pytest.approx(100, rel=0.15)
    assert not forecast(history[:30], 3, "monthly", stated={"ended": True}).point.any()


def test_a_lower_level_that_lasts_is_no_dip(rng):
    history = np.r_[rng.normal(100, 5, 30), rng.normal(30, 2, 5)]
    assert forecast(history, 3, "monthly").point.max() < 45


@pytest.mark.parametrize("frequency", HISTORY)
def test_one_small_return_leaves_the_floor_at_zero(rng, frequency):
    history = np.linspace(400, 15, HISTORY[frequency]) * rng.normal(1, 0.03, HISTORY[frequency])
    history[rng.integers(1, len(history) - 1)] = -3
    assert forecast(history, 48, frequency).lo_95.min() >= 0


def test_a_temperature_may_still_fall_below_zero(rng):
    history = 6 - 8 * np.cos(np.arange(48) * np.pi / 6) + rng.normal(0, 0.3, 48)
    assert forecast(history, 1, "monthly").point[0] == pytest.approx(-2, abs=1)


def test_one_dip_does_not_spoil_the_season(rng):
    season = 1000 + 300 * np.sin(np.arange(72) * np.pi / 6)
    history, truth = split(rng, season, 12, noise=0.02)
    first = rng.integers(14, 54)
    history[first : first + 3] *= (0.1, 0.05, 0.3)
    assert forecast(history, 12, "monthly").point == pytest.approx(truth, rel=0.08)


@pytest.mark.parametrize(("frequency", "count"), [("monthly", 14), ("weekly", 30), ("daily", 90)])
def test_a_launch_that_has_levelled_off_stays_level(rng, frequency, count):
    climb = 600 / (1 + np.exp(5 - 12 * np.arange(count) / count))
    made = forecast(climb * rng.normal(1, 0.03, count), count, frequency)
    assert made.point == pytest.approx(600, rel=0.25)


@pytest.mark.parametrize("frequency", ["monthly", "weekly", "daily"])
def test_a_launchs_first_periods_are_no_trend(rng, frequency):
    history = np.array([5, 20, 45, 90, 130]) * rng.normal(1, 0.05, 5)
    assert forecast(history, 13, frequency).point.max() <= history[-1]


@pytest.mark.parametrize("frequency", HISTORY)
def test_steady_growth_from_little_is_still_a_trend(rng, frequency):
    history, truth = split(rng, 10 + 5 * np.arange(HISTORY[frequency] + 4), 4, noise=0.002)
    assert forecast(history, 4, frequency).point == pytest.approx(truth, rel=0.05)


@pytest.mark.parametrize(("frequency", "length"), [("daily", 7), ("hourly", 24), ("monthly", 12)])
def test_a_period_that_never_has_a_row_gets_zero(rng, frequency, length):
    truth = np.tile(np.where(np.arange(length) == rng.integers(1, length), 0, 100), 5)
    history, truth = split(rng, truth, length)
    made = forecast(np.where(history, history, np.nan), length, frequency)
    assert made.point == pytest.approx(truth, rel=0.15)


@pytest.mark.parametrize("frequency", ["monthly", "weekly"])
def test_spiky_demand_is_forecast_at_its_mean_or_on_request_its_median(frequency):
    rng = np.random.default_rng(0)
    many = rng.normal(80, 8, (60, 96)) + 200 * (rng.random((60, 96)) < 0.1)  # The mean is 100.
    means, medians = (
        np.mean([forecast(y, 6, frequency, estimate=estimate).point for y in many])
        for estimate in ("mean", "median")
    )
    assert means == pytest.approx(100, abs=5)
    assert medians == pytest.approx(81, abs=6)


def test_the_median_of_sparse_demand_is_zero():
    history = np.random.default_rng(0).poisson(0.3, 60)
    assert not forecast(history, 3, "monthly", estimate="median").point.any()
    assert forecast(history, 3, "monthly").point[0] > 0.1


@pytest.mark.parametrize("frequency", ["monthly", "weekly", "daily"])
def test_one_more_promotion_at_the_end_is_no_new_level(rng, frequency):
    history = rng.normal(100, 5, 70)
    history[[5, 18, 34, 51, 69]] = 600
    assert forecast(history, 4, frequency).point.mean() < 170


@pytest.mark.parametrize("months", [20, 23])
def test_a_season_that_starts_at_its_low_is_no_launch(rng, months):
    history, truth = split(rng, 100 - 80 * np.cos(np.arange(months + 12) * np.pi / 6), 12)
    assert forecast(history, 12, "monthly").point == pytest.approx(truth, rel=0.25)


def test_a_launch_that_has_only_just_levelled_off_does_not_take_off_again(rng):
    history = 500 / (1 + np.exp(4 - np.arange(25) / 3)) * rng.normal(1, 0.05, 25)
    assert forecast(history, 52, "weekly").point.max() < 1_000


def test_three_months_of_sales_after_none_are_a_launch():
    assert forecast([0] * 9 + [236, 315, 427], 3, "monthly").point.min() > 300


def test_a_trickle_before_the_launch_is_no_trend(rng):
    history = np.r_[rng.integers(1, 5, 48), 300 * rng.lognormal(0, 0.3, 36)]
    assert forecast(history, 12, "monthly").point.mean() == pytest.approx(314, rel=0.35)


def test_one_season_is_expected_back_though_not_for_sure():
    history = [0, 0, 0, 0, 200, 200, 200, 200, 0, 0, 0, 0, 0, 0]
    season = np.array([0, 0, 200, 200, 200, 200, 0, 0, 0, 0, 0, 0])
    assert forecast(history, 12, "monthly").point == pytest.approx(0.75 * season)
    assert forecast(history, 12, "monthly", stated={"ended": False}).point == pytest.approx(season)


def test_a_stock_out_of_several_weeks_is_not_its_own_season(rng):
    history = rng.normal(100, 10, 200)
    history[-30:-1] = 0
    assert forecast(history, 14, "daily").point == pytest.approx(100, rel=0.2)
