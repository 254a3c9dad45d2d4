"""A series' shape over a cycle, in a form that series of any size and age can share."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from forecasting.arrays import Floats, Ints
from forecasting.frequency import Frequency
from forecasting.patterns.pattern import slots_of
from forecasting.statistics import fit_line

LATEST_CYCLES = 4
FLOOR = 0.05  # Of the mean, so that an empty period has a logarithm.
SELLING = 0.75  # The share of slots that must have sales.
CLEAR_TREND = 0.7
STEEP = 0.3  # Growth in a cycle, in logs, beyond which one cycle's shape is a launch or a step.
FAINT = 0.3  # A shape is not used with less trust than this.
PRIOR_REPEATS = 1.0


@dataclass(frozen=True)
class Shape:
    profile: Floats  # In logs and about zero, for each slot of the cycle.
    changes: Floats  # For each slot, from the last cycle but one to the last; NaN if seen once.
    cycles: float
    growth: float = 0.0  # In a cycle. It is not part of the changes.

    @property
    def trust(self) -> float:
        """The share of the shape that is not noise.

        Slots seen twice measure the noise. Until there are some, the shape's roughness stands in.
        """
        size, steps = float(self.profile.var()), np.diff(self.profile, append=self.profile[0])
        if size < 1e-8 or len(steps) < 4:
            return 0.0
        changes = self.changes[~np.isnan(self.changes)]
        repeats = max(len(changes) - 1, 0)
        # Without the steps to and from the sharpest peak or two. More of them are promotions.
        rough = float((np.sort(steps**2)[: -2 - 2 * (len(steps) > 24)]).mean()) / 2
        noise = (float(changes @ changes) / 2 + PRIOR_REPEATS * rough) / (repeats + PRIOR_REPEATS)
        noise *= max((3 - self.cycles) / 2, 1 / max(self.cycles, 2))  # Each repeat lessens it.
        growth = max(abs(self.growth) - sqrt(2 * rough / (repeats + 1)), 0.0)  # Beyond noise.
        doubt = (growth / STEEP) ** 2 * max(1 - 2 * repeats / len(steps), 0)
        return max(1 - noise / size, 0.0) / (1 + doubt**2)


def cycle_lengths(frequency: Frequency, season_length: int) -> tuple[float, ...]:
    """The seasons that can be shared, in periods."""
    if frequency is Frequency.WEEKLY and season_length == frequency.season_length:
        return (frequency.long_season_length,)
    if frequency is Frequency.DAILY and season_length in (5, 7):
        return season_length, frequency.long_season_length * season_length / 7
    return (season_length,) if season_length > 1 else ()


def slots_in(length: float) -> int:
    """A year of weeks or of days is told in 52 slots."""
    return int(length) if length % 1 == 0 else 52


def slot_logs(
    y: Floats, start: int, length: float, selling: float = SELLING
) -> tuple[Floats, Ints] | None:
    """The log of each slot's mean, and the slots' numbers. None for sparse or negative values."""
    slots = slots_of(np.arange(start, start + len(y)), length, slots_in(length))
    known = ~np.isnan(y)
    counts = np.bincount(slots - slots[0], known)
    sums = np.bincount(slots - slots[0], np.where(known, y, 0))
    seen = np.flatnonzero(counts >= 0.7 * length / slots_in(length))
    if np.count_nonzero(sums[seen] > 0) < max(selling * len(counts), 1) or sums.min() < 0:
        return None
    every = np.arange(seen[0], seen[-1] + 1)
    means = np.interp(every, seen, sums[seen] / counts[seen])
    return np.log(np.maximum(means, FLOOR * means.mean())), every + slots[0]


def shape_of(y: Floats, start: int, length: float, selling: float = SELLING) -> Shape | None:
    """None with under one cycle."""
    skipped, count = max(len(y) - int(LATEST_CYCLES * length), 0), slots_in(length)
    found = (
        slot_logs(y[skipped:], start + skipped, length, selling) if len(y) >= int(length) else None
    )
    if found is None or len(found[0]) < count:
        return None
    logs, slots = found
    changes = logs[count:] - logs[:-count]
    if changes.size:
        slope = changes.mean() / count
    else:  # In a single cycle a trend looks like a season, unless it is plain to see.
        _, slope, _, _, fit = fit_line(logs)
        slope *= fit > CLEAR_TREND
    level = logs - slope * np.arange(len(logs))
    profile = np.bincount(slots % count, level) / np.bincount(slots % count)
    latest, growth = np.full(count, np.nan), float(slope * count)
    if changes.size:
        latest[slots[count:][-count:] % count] = changes[-count:] - changes[-count:].mean()
    return Shape(profile - profile.mean(), latest, len(logs) / count, growth)
