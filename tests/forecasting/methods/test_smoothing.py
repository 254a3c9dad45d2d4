import numpy as np
import pytest
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

from forecasting import forecast
from forecasting.methods.grid import likelihood_weights, smooth
from forecasting.methods.smoothing import HOLT_GRID, adaptive_level, best_line


@pytest.mark.parametrize("phi", [0.8, 0.95])
def test_the_recursion_agrees_with_statsmodels_at_fixed_parameters(phi):
    season = np.array([3.0, -1.0, -4.0, 2.0])
    y = 20 + np.arange(30) + np.resize(season, 30) + np.random.default_rng(1).normal(size=30)
    model = ETSModel(
        y,
        trend="add",
        damped_trend=True,
        seasonal="add",
        seasonal_periods=4,
        initialization_method="known",
        initial_level=19.0,
        initial_trend=1.0,
        initial_seasonal=season,
    )
    parameters = np.array([[0.4], [0.1], [phi], [0.2]])
    path, _ = smooth(y, parameters, 19.0, 1.0, 0.0, season, 3, False)
    assert path == pytest.approx(model.smooth([0.4, 0.1, 0.2, phi]).forecast(3))


def test_twice_the_squared_error_over_four_values_gets_a_quarter_of_the_weight():
    assert likelihood_weights(np.array([1.0, 2.0]), 4.0) == pytest.approx([0.8, 0.2])


def test_holt_finds_the_end_and_the_slope_of_a_line():
    assert best_line(5 + 2 * np.arange(10.0), HOLT_GRID) == pytest.approx((23, 2))


def test_the_adaptive_rate_jumps_to_one_after_errors_of_one_sign():
    assert adaptive_level(np.array([0.0, 10.0])) == pytest.approx(2)
    assert adaptive_level(np.array([0.0, 10.0, 7.0])) == pytest.approx(7)


@pytest.mark.parametrize("method", ["regression", "holt", "brown"])
def test_trend_methods_continue_a_line(method):
    made = forecast(np.arange(10, 130, 10), 2, "yearly", method=method)
    assert made.point == pytest.approx([130, 140])


def test_theta_continues_half_of_a_slope():
    made = forecast(np.arange(10, 130, 10), 3, "yearly", method="theta")
    assert np.diff(made.point) == pytest.approx([5, 5])


def test_holt_winters_continues_a_line_with_its_season():
    y = 50 + 2 * np.arange(28) + np.resize([6, -2, -8, 4], 28)
    assert forecast(y[:24], 4, "quarterly", method="holt_winters").point == pytest.approx(y[24:])
