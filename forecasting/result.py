"""What a forecast consists of."""

from dataclasses import dataclass

from forecasting.arrays import Floats


@dataclass(frozen=True)
class Component:
    """One of the forecasts that a combining method is made of."""

    title: str
    weight: float
    point: Floats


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
