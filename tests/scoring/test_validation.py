import numpy as np
import pytest

from forecasting.frequency import Frequency
from scoring.paper import PAPER_RULES
from scoring.reference_series import COLLECTIONS
from scoring.validation import pick, record_of, separation, validate


def after_a_straight_line(*actuals):
    """The history is 1 to 20: a regression forecasts 21, 22 … and the random walk 20."""
    values = np.array([*range(1, 21), *actuals], dtype=float)
    return record_of(values, Frequency.YEARLY, horizon=len(actuals))


def results_on(name):
    records = [
        record_of(np.concatenate([one.history, one.actual]), one.frequency, horizon=len(one.actual))
        for one in COLLECTIONS[name].series()
    ]
    return validate(PAPER_RULES, records)


def test_errors_are_winsorised_and_a_series_counts_once_by_its_median():
    errors = [after_a_straight_line(21, 24, 20.1).errors]
    found = [pick(errors, "regression", "RAE", horizon)[0] for horizon in ("first", "all", "last")]
    assert found == pytest.approx([0.01, 2 / 4, 10])


def test_the_features_know_nothing_of_what_was_held_back():
    assert after_a_straight_line(900, -5).features == after_a_straight_line(21, 22).features


def test_a_series_no_longer_than_the_horizon_has_no_record():
    assert record_of(np.ones(6), Frequency.YEARLY, horizon=6) is None


def test_a_relative_error_is_undefined_where_the_random_walk_was_exact():
    record = after_a_straight_line(20, 25)
    assert np.isnan(pick([record.errors], "holt", "RAE", "first")[0])


def test_five_errors_all_above_five_others_happen_once_in_252_by_chance():
    errors = np.array([*range(1, 11), np.nan])
    found = separation(errors, errors > 5)
    assert (found.complex_median, found.simple_median, found.simple_count) == (8, 3, 5)
    assert found.p_value == pytest.approx(1 / 252)


def test_a_tiny_group_gets_no_p_value():
    errors = np.arange(1.0, 11)
    assert np.isnan(separation(errors, errors > 8).p_value)


def test_the_papers_collections_have_its_72_and_54_series():
    assert [len(COLLECTIONS[name].series()) for name in ("development", "holdback")] == [72, 54]


@pytest.mark.parametrize("name", ["holdback", "m3-yearly"])
def test_holt_errs_half_as_much_again_on_unseen_complex_series(name):
    found = results_on(name)["holt", "RAE", "all"]
    assert 0.25 <= found.share_complex <= 0.5
    assert found.ratio >= 1.5
    assert found.p_value < 0.05
