"""A proposed change to a forecast, measured against the system forecast and its intervals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from forecasting.arrays import Bools, Floats, overlaid


@dataclass(frozen=True)
class Change:
    """`standing` and `proposed` hold a person's numbers, and NaN where the system's stands."""

    periods: Sequence[str]
    system: Floats
    intervals: Mapping[int, tuple[Floats, Floats]]
    standing: Floats
    proposed: Floats
    immaterial: float = 0.0  # A departure under this is too little for a manager to be asked.
    is_solo: bool = False  # The person who makes it would decide on it too.

    @cached_property
    def touched(self) -> Bools:
        """Periods whose final forecast would differ from today's."""
        before = overlaid(self.system, self.standing)
        touched: Bools = before != self.final
        return touched

    @property
    def final(self) -> Floats:
        return overlaid(self.system, self.proposed)

    @cached_property
    def departure(self) -> Floats:
        """Distance from the system forecast in the touched periods, and 0 elsewhere.

        So a number that a manager has already approved is not judged again, and going back to the
        system forecast is never held against anyone.
        """
        return np.where(self.touched, self.final - self.system, 0.0)

    @property
    def half_width(self) -> Floats:
        low, high = self.intervals[80]
        return (high - low) / 2

    @property
    def share(self) -> float:
        """The net departure, as a share of the system forecast in the same periods."""
        base = np.abs(self.system[self.departure != 0]).sum()
        return float(self.departure.sum() / base) if base else np.nan

    def is_smaller_than(self, share_of_half_width: float) -> bool:
        moved = self.departure != 0
        limits = share_of_half_width * self.half_width[moved]
        return bool(moved.any() and (np.abs(self.departure[moved]) < limits).all())

    def outside(self, level: int) -> Bools:
        low, high = self.intervals[level]
        outside: Bools = (self.departure != 0) & ((self.final < low) | (self.final > high))
        return outside

    def for_a_manager(self, level: int) -> Bools:
        material: Bools = self.outside(level) & (np.abs(self.departure) >= self.immaterial)
        return material
