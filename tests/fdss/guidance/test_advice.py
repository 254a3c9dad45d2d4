from types import SimpleNamespace

import numpy as np
import pytest

from fdss.guidance.advice import _facts, _suggestions
from fdss.guidance.change import Change
from fdss.guidance.plan import Facts, plan_for
from fdss.guidance.policy import DEFAULT_POLICY
from fdss.guidance.track_record import Experience, TrackRecord
from scoring.label import Label


@pytest.mark.parametrize(
    ("standing", "opening"),
    [
        (np.nan, "Your change"),
        (100, "Your change"),
        (120, "With the earlier adjustments, your change"),
    ],
)
def test_earlier_adjustments_are_not_called_this_change(standing, opening):
    system, wide = np.array([100.0]), (np.array([0.0]), np.array([900.0]))
    change = Change(["May"], system, {80: wide}, np.array([standing]), np.array([150.0]))
    (said,) = _facts(plan_for(Facts(Label.SIMPLE), DEFAULT_POLICY), change)
    assert said.startswith(f"{opening} adds 50")


def two_months(standing, proposed, **more):
    """The system expects 100 and 200, within limits of 20 to 400 and 40 to 800."""
    limits = np.array([20.0, 40.0]), np.array([400.0, 800.0])
    numbers = (np.array(one, float) for one in ([100, 200], standing, proposed))
    system, standing, proposed = numbers
    return Change(["May", "June"], system, {80: limits, 95: limits}, standing, proposed, **more)


def facts_on(change, label=Label.SIMPLE):
    return list(_facts(plan_for(Facts(label), DEFAULT_POLICY), change))


def test_a_very_large_change_within_the_limits_is_told_what_the_limits_are():
    assert facts_on(two_months([np.nan] * 2, [160, 500]), Label.COMPLEX)[1:] == [
        "500 in June is far from the system's 200, but within the approval limits. They are "
        "the forecast's 95% interval, which here runs from 40 to 800."
    ]
    assert "within the limits" in facts_on(two_months([np.nan] * 2, [30, 200], is_solo=True))[1]
    assert len(facts_on(two_months([np.nan] * 2, [140, 200]))) == 1


def test_a_saved_adjustment_is_not_met_with_advice_to_accept_the_system_forecast():
    plan = plan_for(Facts(Label.SIMPLE), DEFAULT_POLICY)
    features = SimpleNamespace(force_direction=None)
    untouched, saved = (two_months(one, one) for one in ([np.nan] * 2, [np.nan, 170]))
    (accept,) = _suggestions(plan, untouched, features, Experience(TrackRecord({}), 1))
    assert accept.startswith("Accept the forecast")
    assert not list(_suggestions(plan, saved, features, Experience(TrackRecord({}), 1)))
    assert facts_on(saved)[1:] == ["The adjustments in force take off 30 over 1 period."]
