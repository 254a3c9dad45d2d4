"""What a method returns, in the prepared series' units."""

from dataclasses import dataclass

from forecasting.arrays import Floats
from forecasting.result import Component


@dataclass(frozen=True)
class Fit:
    path: Floats
    explanation: str = ""  # Empty where the method's summary says it all.
    components: tuple[Component, ...] = ()
    rules: tuple[str, ...] = ()
    lean: int = 0  # The direction of causal forces that the trend ran against.
