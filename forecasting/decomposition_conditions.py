"""When to offer decomposition: uncertainty is high, and forces pull the series both ways.

The conditions are those of Armstrong, Collopy & Yokum (2005). The thresholds are our own.
"""

from dataclasses import dataclass, replace

from forecasting.arrays import Floats
from forecasting.decomposition import Part
from forecasting.features.features import Features
from forecasting.knowledge import CausalForces

# The paper advises decomposing totals that stray by 6.1% or more, and not two that stray by 3.9%.
UNCERTAIN = 0.05
CLEAR_FIT = 0.5  # A part's trend explains most of its movement.
WEAKER_PULL = 0.25  # Of the stronger. With less, the series is in effect pushed one way.


@dataclass(frozen=True)
class Pulls:
    """Each part's growth a period, in logs. One is above zero and the other below."""

    volume: float
    rate: float


def is_uncertain(total: Part) -> bool:
    return total.scatter() >= UNCERTAIN


def forces_oppose_trend(features: Features) -> bool:
    """Something has driven a clear trend, and a person says that forces push the other way."""
    return (
        features.causal_forces in (CausalForces.GROWTH, CausalForces.DECAY, CausalForces.OPPOSING)
        and features.significant_trend
        and features.force_direction is not features.basic_trend
    )


def opposite_pulls(total: Part, volume: Floats) -> Pulls | None:
    """If the volume and the rate have clear trends, of like size, in opposite directions.

    Dividing by any steep series gives a rate with the opposite trend. So the rate must also be
    steadier than the total, which it is where the volume accounts for some of the total's swings.
    """
    rate = replace(total, values=total.values / volume)
    (by_volume, volume_fit), (by_rate, rate_fit) = (
        replace(total, values=volume).trend(),
        rate.trend(),
    )
    weaker, stronger = sorted((abs(by_volume), abs(by_rate)))
    if (
        by_volume * by_rate < 0
        and min(volume_fit, rate_fit) >= CLEAR_FIT
        and weaker >= WEAKER_PULL * stronger
        and rate.scatter() < total.scatter()
    ):
        return Pulls(by_volume, by_rate)
    return None
