"""Which of a cycle's series are in which totals, and the sums of their histories."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy.sparse import csr_array

from fdss.complexity.inputs import load_inputs
from fdss.series.attributes import attributes_in
from fdss.series.models import Cycle
from fdss.totals.as_series import like_for_like, summands
from fdss.totals.prices import prices_in
from forecasting.arrays import Floats
from forecasting.hierarchy.levels import Total, totals_of

MOST_VALUES = 10_000_000  # In all the totals' histories together. Older periods are left out.
VALUES_AT_ONCE, SERIES_AT_ONCE = 2_000_000, 2_000


@dataclass(frozen=True)
class Groups:
    """A series is known by its position in these lists."""

    cycle: Cycle
    history_ids: list[int]
    series_ids: list[int]
    prices: Floats  # NaN where there is none.
    totals: list[Total]
    first: int

    @classmethod
    def of(cls, cycle: Cycle) -> Self:
        rows = cycle.histories.order_by("pk").values_list("pk", "series", "start")
        history_ids, series_ids, starts = map(list, zip(*rows, strict=True))
        hierarchy, prices = cycle.dataset.hierarchy, prices_in(cycle)
        attributes: dict[int, dict[str, str]] = {one: {} for one in series_ids}
        held = attributes_in(cycle).filter(name__in=hierarchy.columns).order_by()
        for series, name, value in held.values_list("series", "name", "value").iterator(10_000):
            attributes.get(series, {})[name] = value
        totals = totals_of(hierarchy, list(attributes.values()))
        first = max(min(starts), cycle.origin + 1 - MOST_VALUES // len(totals))
        amounts = np.array([prices.get(one, np.nan) for one in series_ids])
        return cls(cycle, history_ids, series_ids, amounts, totals, first)

    @cached_property
    def membership(self) -> Any:
        """Sparse: a row for each series, with a one for each of its totals."""
        members = [total.members for total in self.totals]
        ends = np.cumsum([0, *map(len, members)])
        return csr_array((np.ones(ends[-1]), np.concatenate(members), ends)).T.tocsr()

    def parts(self, periods: int) -> Iterator[slice]:
        size = min(max(VALUES_AT_ONCE // periods, 1), SERIES_AT_ONCE)
        return (slice(at, at + size) for at in range(0, len(self.history_ids), size))

    def summed(self, rows: Floats, part: slice = slice(None)) -> Floats:
        """From a row for each series of the part to a row for each total."""
        return np.asarray(self.membership[part].T @ np.nan_to_num(rows))

    def in_units_and_money(self, rows: Floats, part: slice) -> Floats:
        return np.array(
            [self.summed(rows, part), self.summed(rows * self.prices[part, None], part)]
        )

    def histories(self) -> tuple[Floats, Floats, list[Floats]]:
        """The actuals, what gaps leave out of them, and what each total is forecast from.

        The first two are in units and in money.
        """
        count = self.cycle.origin + 1 - self.first
        actuals, unreported = np.zeros((2, 2, len(self.totals), count))
        known, filled = np.zeros_like(actuals[0]), np.zeros((len(self.totals), 3 * count))
        for part in self.parts(count):
            many = load_inputs(self.cycle, self.history_ids[part])
            uploaded = np.array([one.history.over(self.first, count) for one in many])
            actuals += self.in_units_and_money(uploaded, part)
            known += self.summed(np.isfinite(uploaded) * 1.0, part)
            rows = summands(many, self.first, self.cycle.origin)
            gaps = np.isnan(uploaded)
            for own, one in zip(gaps, many, strict=True):
                if one.product:
                    own &= one.product.lifecycle.on_sale(self.first, count)
            if (bridged := rows[:, 0] * gaps).any():
                unreported += self.in_units_and_money(bridged, part)
            filled += self.summed(rows.reshape(len(many), -1), part)
        histories = [like_for_like(row.reshape(3, count)) for row in filled]
        return np.where(known > 0, actuals, np.nan), unreported, histories
