import numpy as np
import pytest

from forecasting import forecast
from forecasting.methods.rbf import transfer
from forecasting.methods.rbf_rules import RECENT, UNSTABLE, WALK, Transfer

RULE = Transfer(UNSTABLE, 0.2, RECENT, (WALK,))
RISING = 100 + 5 * np.arange(20) + np.resize([1, -1, 0], 20)


def test_donors_give_in_proportion_to_their_weights():
    assert transfer(np.array([0, 0.2, 0.6, 0.2]), RULE) == pytest.approx([0.2, 0.2, 0.45, 0.15])


def test_no_weight_goes_below_zero():
    assert transfer(np.array([0, 0.9, 0.1, 0]), RULE) == pytest.approx([0.1, 0.9, 0, 0])


def test_the_fired_rules_and_the_weights_are_given():
    made = forecast(RISING, 6, "yearly", method="rbf")
    assert any("unknown" in rule and "rule 40" in rule for rule in made.rules)
    assert sum(one.weight for one in made.components) == pytest.approx(1)


def test_a_trend_that_the_forces_support_is_damped_less():
    known = forecast(RISING, 6, "yearly", method="rbf", stated={"causal_forces": "growth"})
    assert known.point[-1] > forecast(RISING, 6, "yearly", method="rbf").point[-1]
