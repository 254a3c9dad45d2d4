"""Bottom-up against reconciled forecasts, level by level, from past origins."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from forecasting.arrays import Floats
from forecasting.hierarchy.levels import Level, Total
from forecasting.measures import ratios

APPROACHES = ("bottom-up", "reconciled")


@dataclass(frozen=True)
class Tally:
    """Sums, so that origins can be added. Each array has a figure for each of `APPROACHES`."""

    count: int = 0  # Of the forecasts that have a MASE.
    scaled_errors: Floats = field(default_factory=lambda: np.zeros(len(APPROACHES)))
    errors: Floats = field(default_factory=lambda: np.zeros(len(APPROACHES)))
    volume: float = 0.0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.count + other.count,
            self.scaled_errors + other.scaled_errors,
            self.errors + other.errors,
            self.volume + other.volume,
        )

    @property
    def mase(self) -> Floats:
        """The mean over series or totals, and over origins."""
        return ratios(self.scaled_errors, np.array(self.count))

    @property
    def bias(self) -> Floats:
        """As a share of the actuals. Positive when the forecasts were too high."""
        return ratios(self.errors, np.array(self.volume))


Tallies = dict[Level | None, Tally]  # From the top down. The series themselves are under None.


def scale_of(history: Floats, season_length: int) -> float:
    """MASE's divisor: the mean change over a season or, in a shorter history, over a period."""
    lag = season_length if len(history) > season_length else 1
    changes = np.abs(history[lag:] - history[:-lag])
    known = changes[np.isfinite(changes)]
    return float(known.mean()) if known.size else np.nan


def tally_levels(
    *,
    actual: Floats,
    own: Floats,
    reconciled: Floats,
    scales: Floats,
    totals: Sequence[Total],
    total_scales: Floats,
) -> Tallies:
    """One origin. The first three have a row for each series and a column for each period.

    Where a series has no actual or no forecast, both are left out of its totals.
    """
    errors = np.array([own, reconciled]) - actual
    known = np.isfinite(errors.sum(axis=0))
    errors, actual = np.where(known, errors, 0.0), np.where(known, actual, 0.0)
    tallies: Tallies = {}
    for total, scale in zip(totals, total_scales, strict=True):
        at = total.members
        tallies[total.level] = tallies.get(total.level, Tally()) + _tally(
            errors[:, at].sum(axis=1, keepdims=True),
            actual[at].sum(axis=0),
            np.array([scale * known[at].any(axis=0).sum()]),
        )
    return tallies | {None: _tally(errors, actual, scales * known.sum(axis=1))}


def _tally(errors: Floats, actual: Floats, divisors: Floats) -> Tally:
    defined = divisors > 0
    scaled = np.abs(errors[:, defined]).sum(axis=2) / divisors[defined]
    volume = float(np.abs(actual).sum())
    return Tally(int(defined.sum()), scaled.sum(axis=1), errors.sum(axis=(1, 2)), volume)


def merged(origins: Iterable[Tallies]) -> Tallies:
    whole: Tallies = {}
    for tallies in origins:
        for level, tally in tallies.items():
            whole[level] = whole.get(level, Tally()) + tally
    return whole
