"""What a forecast consists of."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from forecasting.arrays import Floats

NUMBERS = "point", "lo_80", "hi_80", "lo_95", "hi_95"


@dataclass(frozen=True)
class Component:
    """One of the forecasts that a combining method is made of."""

    title: str
    weight: float
    point: Floats


class EffectAmounts(NamedTuple):
    """What a driver, an event or the holidays add to each period's baseline."""

    name: str
    kind: str
    amounts: Floats


@dataclass(frozen=True)
class Forecast:
    point: Floats
    lo_80: Floats
    hi_80: Floats
    lo_95: Floats
    hi_95: Floats
    method: str  # The one that really produced it, which after a fallback is not the one asked for.
    explanation: str
    components: tuple[Component, ...] = ()
    rules: tuple[str, ...] = ()  # The rules that fired, in words, for rule-based forecasting.
    caveat: str = ""  # What could not be done for this series. Also part of the explanation.
    baseline: Floats | None = None  # Where effects are known. With their amounts it is the point.
    effects: tuple[EffectAmounts, ...] = ()
    assumed: tuple[
        str, ...
    ] = ()  # Of known effects, or which were left out. Also in the explanation.

    @classmethod
    def of(cls, numbers: Floats) -> "Forecast":
        """From its `numbers` alone."""
        point, lo_80, hi_80, lo_95, hi_95 = numbers.reshape(len(NUMBERS), -1)
        return cls(point, lo_80, hi_80, lo_95, hi_95, method="", explanation="")

    @property
    def numbers(self) -> Floats:
        """The point and then the four limits, in one array."""
        return np.concatenate([getattr(self, name) for name in NUMBERS])

    def after(self, steps: int) -> "Forecast":
        """Without its first periods."""
        if not steps:
            return self
        components = tuple(replace(one, point=one.point[steps:]) for one in self.components)
        rest = {name: getattr(self, name)[steps:] for name in NUMBERS}
        baseline = None if self.baseline is None else self.baseline[steps:]
        effects = tuple(one._replace(amounts=one.amounts[steps:]) for one in self.effects)
        return replace(self, components=components, baseline=baseline, effects=effects, **rest)
