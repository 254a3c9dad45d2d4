"""What any exception says."""

from dataclasses import dataclass

import numpy as np

from fdss.series.models import History


@dataclass(frozen=True)
class Finding:
    """It comes true if the actual for `period` is on this `side` of `line`: 1 above, −1 below."""

    size: float  # In the series' units.
    reason: str
    period: int
    line: float
    side: int

    def actual_in(self, latest: History | None) -> float | None:
        actual = latest.over(self.period, 1)[0] if latest else np.nan
        return float(actual) if np.isfinite(actual) else None

    def came_true(self, actual: float) -> bool:
        return self.side * (actual - self.line) >= 0
