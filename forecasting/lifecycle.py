"""Products that come and go: a history taken from others, a ramp after the launch, and an end."""

from dataclasses import dataclass, replace

import numpy as np

from forecasting.arrays import Bools, Floats
from forecasting.result import NUMBERS, EffectAmounts, Forecast

TRUST = 2.0  # The stated scale counts for as much as this many periods of own sales.
PROVEN_AFTER = 3  # Periods of own sales.
UNPROVEN_REACH = 2.0  # Before any, the intervals are this much wider than the others' history says.
LAUNCH, ENDING, KIND = "Launch", "End of sales", "lifecycle"


@dataclass(frozen=True)
class Lifecycle:
    """Periods are numbered on the dataset's timeline."""

    launch: int | None = None
    ramp: int = 1  # The periods until it sells in full.
    last: int | None = None  # The last period in which it sells.
    succeeds: bool = False  # It takes over the others' demand, rather than selling beside them.
    handover: int | None = None  # A successor that came early sells beside the other until then,
    own_share: float = 1.0  # and has this share of their demand together.

    def as_it_went(self, start: int, own: Floats, origin: int) -> "Lifecycle":
        """The first sale is the launch. Without one, a launch that is overdue comes next."""
        if self.launch is None:
            return self
        sold = np.flatnonzero(np.nan_to_num(own))
        return replace(
            self, launch=start + int(sold[0]) if sold.size else max(self.launch, origin + 1)
        )

    def sharing(self, planned: int, own: Floats, others: Floats) -> "Lifecycle":
        """The product that a successor replaces is still forecast until the `planned` launch."""
        sold = np.flatnonzero(np.nan_to_num(own) > 0)
        if not (self.succeeds and sold.size):
            return self
        lately = slice(max(int(sold[0]), len(own) - PROVEN_AFTER), None)
        ours, theirs = (max(float(np.nansum(one[lately])), 0.0) for one in (own, others))
        return replace(self, handover=planned, own_share=ours / (ours + theirs) if theirs else 1.0)

    def on_sale(self, start: int, count: int) -> Bools:
        is_launched = self.ramped(start, count) > 0
        if self.last is None:
            return is_launched
        return is_launched & (np.arange(start, start + count) <= self.last)

    def is_settled(self, start: int, count: int) -> bool:
        """Whether it sells in full throughout these periods."""
        is_shared = self.handover is not None and start < self.handover
        in_full = self.on_sale(start, count) & (self.ramped(start, count) == 1)
        return bool(in_full.all()) and not is_shared

    def ramped(self, start: int, count: int) -> Floats:
        """The share of its full demand that it has reached in each period."""
        if self.launch is None:
            return np.ones(count)
        return np.clip((np.arange(start, start + count) - self.launch + 1) / self.ramp, 0, 1)

    def doubt(self, origin: int) -> float:
        """1 before the launch, and 0 once its own sales speak. A successor has a history."""
        if self.launch is None or self.succeeds:
            return 0.0
        return float(np.clip(1 - (origin + 1 - self.launch) / PROVEN_AFTER, 0, 1))

    def inherited(self, start: int, own: Floats, others: Floats) -> Floats:
        """Its history as if it had always sold in full. Both arrays begin at `start`.

        The others' history is rescaled by how its own sales compare with theirs, the more the
        longer it has sold. A successor instead takes in what its predecessor still sells.
        """
        shares = self.ramped(start, len(own))
        if self.succeeds:
            return np.where(shares > 0, own + np.nan_to_num(others), others)
        in_full = np.divide(own, shares, out=np.full(len(own), np.nan), where=shares > 0)
        both = np.isfinite(in_full + others)
        expected = (others * shares)[both]
        prior = TRUST * expected.mean() if both.any() else 0.0
        ratio = (own[both].sum() + prior) / (expected.sum() + prior) if prior > 0 else 1.0
        # A period early in the ramp is a small sample, which dividing by its share would magnify.
        usual = np.where(np.isfinite(others), others * max(ratio, 0.0), in_full)
        return np.where(shares > 0, shares * in_full + (1 - shares) * usual, usual)

    def shaped(self, made: Forecast, origin: int) -> Forecast:
        """A forecast of the periods after the origin, cut down to the ramp and the end."""
        count, reach = len(made.point), 1 + (UNPROVEN_REACH - 1) * self.doubt(origin)
        ramp = self.ramped(origin + 1, count)
        if self.handover is not None:
            ramp[: max(self.handover - origin - 1, 0)] *= self.own_share
        selling = 1.0 * self.on_sale(origin + 1, count)
        cuts = {LAUNCH: made.point * (ramp - 1), ENDING: made.point * ramp * (selling - 1)}
        rows = tuple(
            EffectAmounts(name, KIND, amounts) for name, amounts in cuts.items() if amounts.any()
        )
        floor, shares = np.where(made.lo_95 >= 0, 0, -np.inf), ramp * selling
        numbers = {
            name: shares
            * np.maximum(made.point + reach * (getattr(made, name) - made.point), floor)
            for name in NUMBERS
        }
        return replace(
            made,
            **numbers,
            baseline=made.point if made.baseline is None and rows else made.baseline,
            effects=(*made.effects, *rows),
            components=tuple(replace(one, point=one.point * shares) for one in made.components),
        )
