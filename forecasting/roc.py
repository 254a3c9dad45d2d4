"""How well a signal picks out true cases: the ROC curve, and the area under its useful part."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from forecasting.arrays import Bools, Floats, Ints
from forecasting.kernels import kernel

MOST_FALSE_ALARMS = 0.2  # Gorr & Schneider: few managers would put up with more.
DRAWS = 1_000


@dataclass(frozen=True)
class Curve:
    """For each threshold, from the strictest: what flagging signals at or above it would do."""

    thresholds: Floats
    false_alarms: Floats  # The share of ordinary cases that are flagged.
    caught: Floats  # The share of true cases that are flagged.

    @classmethod
    def of(cls, signals: Floats, truths: Bools) -> Self:
        """A larger signal is more alarming. There must be true cases and ordinary ones."""
        order = np.argsort(-signals)
        signals, truths = signals[order], truths[order]
        ends = np.append(signals[1:] != signals[:-1], True)  # Equal signals fire together.
        wrong, right = np.cumsum(~truths)[ends], np.cumsum(truths)[ends]
        return cls(signals[ends], wrong / wrong[-1], right / right[-1])

    def threshold_for(self, false_alarms: float) -> float:
        """The most lenient one within this share of false alarms, or else the strictest."""
        within = int(np.count_nonzero(self.false_alarms <= false_alarms))
        return float(self.thresholds[max(within - 1, 0)])

    def at(self, threshold: float) -> tuple[float, float]:
        """The shares of false alarms and of true cases caught."""
        if fired := np.count_nonzero(self.thresholds >= threshold):
            return float(self.false_alarms[fired - 1]), float(self.caught[fired - 1])
        return 0.0, 0.0

    def thinned(self, points: int) -> "Curve":
        kept = np.unique(np.linspace(0, len(self.thresholds) - 1, points).round().astype(int))
        return Curve(self.thresholds[kept], self.false_alarms[kept], self.caught[kept])


def pauc(signals: Floats, truths: Bools) -> float:
    """The trapezoid area up to `MOST_FALSE_ALARMS`, unscaled: 0.2 is perfect and 0.02 chance."""
    return float(_paucs(signals, truths, np.zeros(len(truths), np.int64), np.ones((1, 1)))[0])


def resampled_paucs(signals: Floats, truths: Bools, groups: Ints) -> Floats:
    """Bootstrap PAUCs. The draws depend on `groups` alone, so that signals can be paired.

    Cases with the same number in `groups`, such as one series' origins, are drawn together.
    """
    names, groups = np.unique(groups, return_inverse=True)
    count = len(names)
    times = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), DRAWS)
    return _paucs(signals, truths, groups, times.astype(float))


def p_value(better: Floats, worse: Floats) -> float:
    """One-sided, from `resampled_paucs`: the share of draws in which the first was not ahead."""
    return float((better <= worse).mean())


def _paucs(signals: Floats, truths: Bools, groups: Ints, times: Floats) -> Floats:
    order = np.argsort(-signals)
    true, ordinary = (times @ np.bincount(groups, weights=kind) for kind in (truths, ~truths))
    return _areas(signals[order], truths[order], groups[order], times, true, ordinary)


@kernel
def _areas(
    signals: Floats, truths: Bools, groups: Ints, times: Floats, true: Floats, ordinary: Floats
) -> Floats:
    """For sorted signals, with each group counted as often as each row of `times` says."""
    areas = np.zeros(len(times))
    for draw in range(len(times)):
        x = y = wrong = right = 0.0
        for i in range(len(signals)):
            if truths[i]:
                right += times[draw, groups[i]] / max(true[draw], 1.0)
            else:
                wrong += times[draw, groups[i]] / max(ordinary[draw], 1.0)
            if i + 1 < len(signals) and signals[i + 1] == signals[i]:
                continue
            if wrong > MOST_FALSE_ALARMS:
                width = MOST_FALSE_ALARMS - x
                areas[draw] += width * (y + (right - y) * width / (wrong - x) / 2)
                break
            areas[draw] += (wrong - x) * (y + right) / 2
            x, y = wrong, right
    return areas
