"""Two-stage judgment (Lawrence): first the direction and how sure, then the size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forecasting.arrays import Floats
from forecasting.preparation.prepared import Prepared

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
        shrunk = (self.hits + PRIOR_JUDGMENTS * np.array(CONFIDENCES) / 100) / weights
        rising = isotonic_regression(shrunk, weights=weights).x
        return max(0.5, float(rising[CONFIDENCES.index(confidence)]))  # Never the other way.


@dataclass(frozen=True)
class SeasonFree:
    """A series without its season, in its own units: what the person judges."""

    series: Prepared

    @property
    def values(self) -> Floats:
        return self._moved(self.series.filled * self.series.unit, start=0, sign=-1)

    def with_season(self, value: float) -> float:
        """An estimate for the next period, with that period's season put back."""
        restored = float(self._moved(np.array([value]), start=len(self.series), sign=1)[0])
        return max(restored, 0.0) if self.series.never_negative else restored

    def _moved(self, values: Floats, *, start: int, sign: int) -> Floats:
        season = sign * self.series.season_over(start, len(values))
        return (
            values * np.exp(season) if self.series.in_logs else values + season * self.series.unit
        )
