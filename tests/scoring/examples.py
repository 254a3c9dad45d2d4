from dataclasses import replace

from forecasting.features.features import Features
from forecasting.frequency import Frequency
from forecasting.knowledge import CausalForces, Direction, Form

_NO_RULE_FIRES = Features(
    causal_forces=CausalForces.GROWTH,
    cycles=False,
    functional_form=Form.MULTIPLICATIVE,
    basic_trend=Direction.UP,
    recent_trend=Direction.UP,
    significant_trend=True,
    changing_basic_trend=False,
    unstable_recent_trend=False,
    suspicious_pattern=False,
    level_discontinuity=False,
    recent_run_long=True,
    near_previous_extreme=False,
    trend_fit=0.8,
    observations=20,
    frequency=Frequency.YEARLY,
    force_direction=Direction.UP,
)


def features(**changes):
    """A yearly series on which no rule of the paper's fires, but for the changes."""
    return replace(_NO_RULE_FIRES, **changes)
