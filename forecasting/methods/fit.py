"""What a method returns, in the prepared series' units."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from forecasting.arrays import Floats
from forecasting.result import Component


class Parts(NamedTuple):
    """The forecasts that a combining method is made of."""

    titles: Sequence[str]
    weights: Floats
    paths: Floats  # A row for each.

    @classmethod
    def of(cls, components: Sequence[Component]) -> "Parts":
        weights, paths = [one.weight for one in components], [one.point for one in components]
        return cls([one.title for one in components], np.array(weights), np.array(paths))


@dataclass(frozen=True)
class Fit:
    path: Floats
    explanation: str = ""  # Empty where the method's summary says it all.
    parts: Parts | None = None
    rules: tuple[str, ...] = ()
    median: Floats | None = None  # Where it is not the path. Intervals lie around it.
    lean: int = 0  # The side to which it is more likely wrong: of forces, or a launch's climb.
