"""Two-stage judgment (Lawrence): first the direction and how sure, then the size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forecasting.arrays import Floats

CONFIDENCES = (50, 60, 70, 80, 90, 100)
PRIOR_JUDGMENTS = 10  # A stated confidence counts as this many judgments that bore it out.


def discounted_estimate(*, last: float, change: float, confidence: float) -> float:
    """The expected value, if being wrong means the same change the other way."""
    return last + (2 * confidence - 1) * change


@dataclass(frozen=True)
class Calibration:
    """A person's record at each level of `CONFIDENCES`."""

    counts: Floats
    hits: Floats

    @classmethod
    def of(cls, resolved: Sequence[tuple[int, bool]]) -> "Calibration":
        """From pairs of stated confidence, in percent, and whether the direction was right."""
        counts = [sum(stated == level for stated, _ in resolved) for level in CONFIDENCES]
        hits = [sum(stated == level and hit for stated, hit in resolved) for level in CONFIDENCES]
        return cls(np.array(counts, dtype=float), np.array(hits, dtype=float))

    def chance(self, confidence: int) -> float:
        """How often they are right when they say this: never less for more confidence."""
        from scipy.optimize import isotonic_regression

        weights = self.counts + PRIOR_JUDGMENTS
        shrunk = (self.hits + PRIOR_JUDGMENTS * self._expected()) / weights
        rising = isotonic_regression(shrunk, weights=weights).x
        return max(0.5, float(rising[CONFIDENCES.index(confidence)]))  # Never the other way.

    def _expected(self) -> Floats:
        """Each stated confidence, less as much of its edge as the lower ones failed to earn."""
        edges = np.array(CONFIDENCES) / 100 - 0.5
        earned, claimed = (self.hits - self.counts / 2) * (edges > 0), self.counts * edges
        prior = PRIOR_JUDGMENTS * edges.mean()
        kept = (np.cumsum(earned) - earned + prior) / (np.cumsum(claimed) - claimed + prior)
        expected: Floats = 0.5 + edges * np.clip(kept, 0, 1)
        return expected
