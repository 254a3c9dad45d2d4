import numpy as np
import pytest

from fdss.guidance.advice import _facts
from fdss.guidance.change import Change
from fdss.guidance.plan import Facts, plan_for
from fdss.guidance.policy import DEFAULT_POLICY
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
