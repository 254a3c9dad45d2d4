import numpy as np

from scoring.calibration import suggest_points
from scoring.paper import PAPER_RULES
from tests.scoring.examples import features


def suggestion_when(errors_follow, count=600):
    random = np.random.default_rng(1)
    series = [
        features(level_discontinuity=step, unstable_recent_trend=unstable)
        for step, unstable in (random.random((count, 2)) < 0.4).tolist()
    ]
    harder = np.array([bool(errors_follow and getattr(one, errors_follow)) for one in series])
    return suggest_points(PAPER_RULES, series, random.lognormal(harder * 1.5, 0.5))


def test_points_move_to_the_rule_that_the_errors_follow():
    found = suggestion_when(errors_follow="level_discontinuity")
    points = {rule.number: rule.points for rule in found.rule_set.rules}
    assert found.is_real_gain
    assert points[6] < -20 < points[3]
    assert all(value % 5 == 0 for value in points.values())
    assert points[8] == -15  # It never fired, so the paper's points stand.


def test_the_suggestion_is_judged_on_the_half_that_it_was_not_fitted_on():
    found = suggestion_when(errors_follow="level_discontinuity")
    assert found.fitted_on == found.suggested.complex_count + found.suggested.simple_count == 300


def test_there_is_no_gain_where_the_paper_is_already_right():
    assert not suggestion_when(errors_follow="unstable_recent_trend").is_real_gain


def test_there_is_no_gain_in_noise():
    assert not suggestion_when(errors_follow=None).is_real_gain


def test_too_few_series_get_no_suggestion():
    assert suggestion_when(errors_follow="level_discontinuity", count=99) is None
