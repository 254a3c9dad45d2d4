"""A series' events together. They multiply, but not far beyond what its history has seen."""

from functools import cached_property

import numpy as np

from forecasting.arrays import Floats
from forecasting.effects.columns import AFTER
from forecasting.effects.events import column_of, partly
from forecasting.effects.findings import dip_name
from forecasting.effects.sizes import Sizes

ROOM = float(np.log(2))  # Beyond the most that was seen, or the largest of them alone.
STATED_DOUBT = 0.5  # Of a stated effect, in logs.


class Stack:
    def __init__(self, sizes: Sizes, values: Floats) -> None:
        self._sizes, self._values, self._events = sizes, values, sizes.context.known.events
        self._free_logs: dict[tuple[int, int], Floats] = {}

    def logs(self, start: int, count: int) -> dict[str, Floats]:
        """For each event and its dip. Events of one name share a row."""
        free, rows = self._free(start, count), dict[str, Floats]()
        during, after = np.split(free * self._kept(free), 2)
        for at in np.flatnonzero(during.any(axis=1) | after.any(axis=1)).tolist():
            name = self._events[at].name
            rows[name] = rows.get(name, 0) + during[at]
            rows[dip_name(name)] = rows.get(dip_name(name), 0) + after[at]
        return rows

    def variance(self, horizon: int) -> Floats:
        """Of the events ahead around their expected size, in logs."""
        sizes = self._sizes
        doubts = dict(zip(sizes.effects, np.diag(sizes.covariance), strict=True))
        each = [
            doubts.get(column_of(one), min((STATED_DOUBT * sizes.size(one)) ** 2, 1.0))
            for one in self._events
        ]
        shares = sizes.shares(sizes.spans(sizes.seen, horizon))[0]
        parts = shares**2 * (np.array(each)[:, None] + sizes.study.case_spread**2)
        return np.asarray(np.minimum(parts.sum(axis=0), np.maximum(parts.max(axis=0), ROOM**2)))

    def caveats(self, horizon: int) -> list[str]:
        free = self._free(self._sizes.seen, horizon)
        kept = self._kept(free)
        if (kept == 1).all():
            return []
        held = np.expm1(free.sum(axis=0) * kept)[kept.argmin()]
        return [
            "Events that overlap would multiply to far more than the history has seen, so "
            f"together they count as {held:+,.0%}."
        ]

    def _free(self, start: int, count: int) -> Floats:
        """A row for each event and then for each dip, as if it were alone."""
        if (start, count) not in self._free_logs:
            sizes, events = self._sizes, self._events
            during, after = sizes.shares(sizes.spans(start, count))
            past, ahead = ([*map(size, events)] for size in (sizes.past_size, sizes.size))
            is_past = np.arange(start, start + count) < sizes.seen
            during = np.where(is_past, *(partly(during, np.array(one)) for one in (past, ahead)))
            dips = [sizes.effects.get(column_of(one, AFTER), 0.0) for one in events]
            self._free_logs[start, count] = np.vstack([during, partly(after, np.minimum(dips, 0))])
        return self._free_logs[start, count]

    def _kept(self, free: Floats) -> Floats:
        """The share of each period's logs that counts."""
        total, (fall, rise) = free.sum(axis=0), self._seen
        up, down = np.maximum(free.max(axis=0), rise), np.maximum(-free.min(axis=0), fall)
        most = np.where(total > 0, up, down) + ROOM
        return np.asarray(most / np.maximum(np.abs(total), most))

    @cached_property
    def _seen(self) -> tuple[float, float]:
        """The largest fall and rise that past events came to, within the range of the sales."""
        is_sale = (self._values > 0) & (self._values < np.inf)
        if not is_sale.any():
            return 0.0, 0.0
        totals = self._free(0, len(is_sale)).sum(axis=0)[is_sale]
        reach = float(np.ptp(np.log(self._values[is_sale])))
        return min(-totals.min(initial=0), reach), min(totals.max(initial=0), reach)
