from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecasting import forecast
from forecasting.competitions import competition
from forecasting.frequency import Frequency
from forecasting.methods.catalogue import METHODS

QUICK = [name for name, method in METHODS.items() if not method.slow]
NOISE = np.random.default_rng(7).normal(size=1_200)
SEASONAL = 100 + np.arange(48) + 20 * np.sin(np.arange(48) * np.pi / 6) + NOISE[:48]
RISING = 100 + 5 * np.arange(20) + NOISE[:20]
CELLS = st.integers(0, 300) | st.sampled_from([0, -4, np.nan])
HISTORIES = st.lists(CELLS, min_size=1, max_size=60).filter(lambda y: np.isfinite(y).any())


def lines(made):
    return np.array([made.lo_95, made.lo_80, made.point, made.hi_80, made.hi_95])


@settings(max_examples=600)
@given(HISTORIES, st.sampled_from(Frequency), st.sampled_from(QUICK))
def test_forecasts_are_finite_nested_and_negative_only_if_the_history_was(y, frequency, method):
    made = lines(forecast(y, 7, frequency, method=method))
    assert np.isfinite(made).all()
    assert (np.diff(made, axis=0) >= 0).all()
    assert made.min() >= 0 or np.nanmin(y) < 0


@pytest.mark.parametrize("method", QUICK)
@pytest.mark.parametrize("factor", [1e9, 1e-6])
def test_the_forecast_follows_the_units(method, factor):
    plain, scaled = (forecast(SEASONAL * k, 6, "monthly", method=method) for k in (1, factor))
    assert lines(scaled) / factor == pytest.approx(lines(plain))


def test_neither_order_nor_threads_change_a_forecast():
    batch = [SEASONAL[:length] for length in range(1, 48)]
    alone = [lines(forecast(y, 6, "monthly")) for y in batch]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda y: lines(forecast(y, 6, "monthly")), batch[::-1]))
    assert np.array_equal(alone, together[::-1])


@pytest.mark.parametrize("value", [0, 1])
@pytest.mark.parametrize("method", sorted(set(METHODS) - {"sba"}))
def test_a_constant_is_forecast_as_itself(value, method):
    assert forecast([value] * 20, 3, "monthly", method=method).point == pytest.approx([value] * 3)


def test_a_flat_line_is_explained():
    assert "flat" in forecast([1] * 20, 3, "monthly").explanation


@pytest.mark.parametrize("position", [0, 10, 23])
def test_one_sale_among_zeros_gives_a_small_positive_rate(position):
    assert 0 < forecast(5 * np.eye(24)[position], 1, "monthly").point[0] < 2


def test_a_zero_and_a_negative_value_rule_out_logs_and_stay_as_given():
    y = SEASONAL[:36].copy()
    y[[5, 17]] = 0, -4
    made = forecast(y, 12, "monthly")
    assert np.isfinite(lines(made)).all()
    assert all(one.title.endswith("units") for one in made.components)
    assert y[[5, 17]].tolist() == [0, -4]


def test_a_steady_fall_stops_at_zero():
    assert lines(forecast(np.arange(900, 0, -100), 12, "monthly")).min() == 0


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_very_short_series_falls_back_and_says_so(count):
    made = forecast(RISING[:count], 2, "monthly")
    assert made.method == "naive"
    assert "too short" in made.explanation


@pytest.mark.parametrize(("count", "frequency"), [(60, "weekly"), (103, "weekly"), (9, "monthly")])
def test_under_two_cycles_the_season_is_said_to_be_unused(count, frequency):
    assert "Seasonality was not used" in forecast(50 + NOISE[:count], 4, frequency).explanation


def test_erratic_series_stay_within_a_plausible_multiple_of_their_history():
    cases = [(np.random.default_rng(seed).integers(1, 300, 30), "monthly") for seed in range(20)]
    for name, position in (("M3", 113), ("M1", 83)):
        cases += [(one.history, "yearly") for one in competition(name) if one.position == position]
    for y, frequency in cases:
        assert forecast(y, 6, frequency).point.max() < 5 * y.max()


@pytest.mark.parametrize("blemish", [np.nan, 1_000])
def test_a_gap_or_an_outlier_hardly_moves_the_forecast(blemish):
    y = SEASONAL.copy()
    y[40] = blemish
    clean = forecast(SEASONAL, 12, "monthly").point
    assert forecast(y, 12, "monthly").point == pytest.approx(clean, rel=0.05)


def test_zeros_before_a_launch_are_not_demand():
    assert forecast([0] * 24 + [50] * 8, 2, "monthly").point == pytest.approx([50, 50])


def test_a_discontinued_item_is_forecast_as_zero():
    made = forecast([*SEASONAL, *[0] * 6], 3, "monthly")
    assert not made.point.any()
    assert "discontinued" in made.explanation


def test_hourly_data_keeps_both_the_day_and_the_week():
    t = np.arange(168 * 7)
    truth = 100 + 20 * np.sin(t * np.pi / 12) - 30 * (t % 168 >= 120)
    made = forecast((truth + NOISE[: len(t)])[:-168], 168, "hourly")
    assert np.abs(made.point - truth[-168:]).mean() < 2


@pytest.mark.parametrize("method", ["auto", "rbf"])
def test_a_trend_against_the_forces_is_dropped_and_the_interval_leans_their_way(method):
    made = forecast(RISING, 6, "yearly", method=method, stated={"causal_forces": "decay"})
    assert made.point[-1] <= made.point[0] + 1e-9
    assert (made.point - made.lo_80 > made.hi_80 - made.point).all()


def test_a_stated_form_picks_the_scale():
    made = forecast(RISING, 6, "yearly", stated={"functional_form": "multiplicative"})
    assert all(one.title.endswith("percent") for one in made.components)


def test_arima_follows_a_steady_rise():
    made = forecast(RISING, 2, "yearly", method="arima")
    assert made.method == "arima"
    assert made.point == pytest.approx([200, 205], rel=0.05)


def test_on_m3_yearly_auto_beats_the_winner_and_its_intervals_hold():
    errors, inside = [], []
    for one in competition("M3", "yearly"):
        made = forecast(one.history, 6, "yearly")
        errors.append(200 * np.abs(made.point - one.actual) / (made.point + one.actual))
        inside.append((made.lo_80 <= one.actual) & (one.actual <= made.hi_80))
    assert np.mean(errors) < 16.42
    assert np.mean(inside) == pytest.approx(0.8, abs=0.03)
