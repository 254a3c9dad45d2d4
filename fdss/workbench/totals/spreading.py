"""How a change to a total falls on its series. Nothing is stored here."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fdss.display.numbers import format_number
from fdss.errors import InputError
from fdss.series.models import Cycle, Series
from fdss.workbench.surroundings import Surroundings
from fdss.workbench.totals.members import Members
from forecasting.arrays import Bools, Floats
from forecasting.whole_units import rounded_along

ROUNDING = 1e-9  # As a share. A series that is taken to zero must not end a little below it.


@dataclass(frozen=True)
class Spread:
    cycle: Cycle
    members: Members
    is_free: Bools
    final: Floats  # Of each series, afterwards.
    is_reset: Bools  # By series and period: where it goes back to the system forecast.

    @classmethod
    def of(
        cls,
        cycle: Cycle,
        members: Members,
        amounts: Floats,
        kept: Collection[int] = (),
        resets: Collection[int] = (),
    ) -> Self:
        """In proportion to the final forecasts. `kept` series stay, as locked ones do.

        In the steps of `resets` each free series loses its adjustment, whatever the amount.
        """
        is_free = ~(
            members.is_locked | members.is_waiting | np.isin(members.series_ids, list(kept))
        )
        if not is_free.any():
            raise InputError("Every series in this total is locked or waits for a manager.")
        goes_back = np.isin(np.arange(len(amounts)), list(resets))
        before, amounts = members.final, np.where(goes_back, 0.0, amounts)
        _check(cycle, before[is_free], amounts)
        sizes = np.abs(before) * is_free[:, None]
        factors = np.divide(
            amounts, sizes.sum(axis=0), out=np.zeros_like(amounts), where=amounts != 0
        )
        final = before + sizes * factors
        if cycle.dataset.whole_units:  # Adjustments from before that was chosen have fractions.
            for offset in np.flatnonzero(amounts).tolist():
                final[is_free, offset] = rounded_along(final[is_free, offset])
        final[np.abs(final) < ROUNDING * np.abs(before)] = 0
        is_reset = np.outer(is_free, goes_back) & np.isfinite(members.numbers)
        return cls(cycle, members, is_free, np.where(is_reset, members.system, final), is_reset)

    @cached_property
    def moved(self) -> Bools:
        """By series and period."""
        moved: Bools = (self.final != self.members.final) | self.is_reset
        return moved

    @property
    def count(self) -> int:
        return int(self.moved.any(axis=1).sum())

    @property
    def numbers(self) -> Floats:
        return np.select([self.is_reset, self.moved], [np.nan, self.final], self.members.numbers)

    @cached_property
    def beyond(self) -> Floats:
        """How far from the system forecast each number is that leaves its series' own limits."""
        members = self.members
        outside = self.moved & ((self.final < members.low) | (self.final > members.high))
        return np.abs(self.final - members.system) * outside

    @cached_property
    def why_it_waits(self) -> str:
        """Parts beyond their limits are added up, or a large change would pass in pieces."""
        most = self.beyond.sum(axis=0).max()
        if not most or most < Surroundings(self.cycle).immaterial:
            return ""
        sizes = self.beyond.sum(axis=1)
        worst = Series.objects.get(pk=self.members.series_ids[sizes.argmax()])
        if (others := np.count_nonzero(sizes) - 1) == 0:
            return f"It takes {worst} beyond its own approval limits."
        return f"It takes {worst} and {others:,} more series beyond their own approval limits."


def _check(cycle: Cycle, free: Floats, amounts: Floats) -> None:
    for offset in np.flatnonzero(amounts).tolist():
        period, column = cycle.dataset.timeline.name(cycle.origin + 1 + offset), free[:, offset]
        if not column.any():
            raise InputError(
                f"In {period} the free series are all zero, so there is no proportion."
            )
        if column.min() >= 0 and column.sum() * (1 + ROUNDING) + amounts[offset] < 0:
            raise InputError(
                f"In {period} the total can fall by {format_number(column.sum())} at most, "
                "which takes every free series to zero."
            )
