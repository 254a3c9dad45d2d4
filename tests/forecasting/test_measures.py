import numpy as np
import pytest

from forecasting.measures import MEASURES, Outcome, coverage

# Errors of +2 and −6; the naive forecast's are −4 and −14; the history moves by 2 each period.
OUTCOME = Outcome.of(
    np.array([10, 20, np.nan]), np.array([12.0, 14, 99]), history=np.array([2.0, 4, 6])
)
BY_HAND = {
    "MAE": 4,
    "RMSE": 20**0.5,
    "bias": -2,
    "WAPE": 800 / 30,
    "MAPE": 25,
    "MdAPE": 25,
    "sMAPE": 100 * (2 / 22 + 6 / 34),
    "MASE": 2,
    "RMSSE": 20**0.5 / 2,
    "RAE": 8 / 18,
    "MdRAE": (2 / 4 + 6 / 14) / 2,
}


@pytest.mark.parametrize("name", MEASURES)
def test_each_measure_agrees_with_a_hand_calculation(name):
    assert MEASURES[name](OUTCOME) == pytest.approx(BY_HAND[name])


def test_mase_is_undefined_where_the_season_repeats_exactly():
    history = np.array([1.0, 2, 3, 4] * 3)
    outcome = Outcome.of(np.ones(1), np.zeros(1), history=history, season_length=4)
    assert np.isnan(MEASURES["MASE"](outcome))


def test_mape_is_undefined_where_an_actual_is_zero():
    assert np.isnan(MEASURES["MAPE"](Outcome.of(np.zeros(1), np.ones(1), history=np.ones(3))))


def test_coverage_counts_the_bounds_and_passes_over_missing_actuals():
    assert coverage(np.array([1, 3, np.nan]), np.ones(3), np.full(3, 2.0)) == 50
