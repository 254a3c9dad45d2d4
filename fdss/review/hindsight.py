"""What new actuals reveal about a series: its exceptions, and the errors for value added."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

from fdss.display.numbers import format_compact, format_percent
from fdss.forecasts.models import SystemForecast
from fdss.guidance.policy import DEFAULT_POLICY
from fdss.review.finding import Finding
from fdss.review.models import SeriesRecord
from fdss.series.models import History
from fdss.workbench.adjusting.past import Published
from forecasting.arrays import Floats, overlaid, window

LARGE_REVISION = 0.2
MOST_AS_SHARE = 3
BIASED_RUN, BIASED_SHARE = 5, 0.05  # Five errors share a sign by chance once in sixteen.


Points = dict[str, npt.NDArray[Any]]  # Columns, with a row for each period that has its actual.
NUMBERS = "actual", "naive", "system", "final"


def actuals_for(history: History, start: int, numbers: Floats) -> Floats:
    return _actuals_in(history, start + np.arange(len(numbers)), numbers)


def _actuals_in(history: History, periods: npt.NDArray[Any], numbers: Floats) -> Floats:
    """An ended series gets no more actuals, so the periods that people adjusted count as zero."""
    first = int(periods.min())
    actual: Floats = history.over(first, int(periods.max()) + 1 - first)[periods - first]
    if not (hasattr(history, "forecast") and history.forecast.method == "ended"):
        return actual
    is_silent = (history.end < periods) & (periods <= history.cycle.origin)
    return np.where(is_silent & np.isfinite(numbers), 0.0, actual)


def points_of(history: History, past: Sequence[Published]) -> Points:
    """Empty if nothing that was published has its actual."""
    if not past:
        return {}
    counts = [len(one.system) for one in past]
    firsts = np.cumsum(counts) - counts
    start, cycle, label, naive = (
        np.repeat([getattr(one, name) for one in past], counts)
        for name in ("start", "cycle", "label", "naive")
    )
    system, numbers, low, high, baseline = (
        np.concatenate([getattr(one, name) for one in past])
        for name in ("system", "numbers", "lo_80", "hi_80", "without_effects")
    )
    offset, final = np.arange(len(system)) - np.repeat(firsts, counts), overlaid(system, numbers)
    decided, person, reason = cycle.copy(), np.zeros_like(cycle), np.zeros_like(cycle)
    total = np.zeros_like(cycle)
    for one, first in zip(past, firsts.tolist(), strict=True):
        for period, why in one.attributions.items():
            if 0 <= period - one.start < len(one.system):
                at = first + period - one.start
                decided[at], person[at], reason[at] = why.cycle, why.by, why.reason
                total[at] = why.total_change or 0
    points = {
        "series": np.full_like(cycle, history.series_id),
        "cycle": cycle,
        "decided": decided,
        "lead": offset + 1,
        "label": label,
        "total": total,  # The change to a total that it came from, or 0.
        "person": person,
        "reason": reason,
        "small": np.abs(final - system) < DEFAULT_POLICY.simple.small_change * (high - low) / 2,
        "baseline": baseline,  # The system forecast without known effects.
        "actual": _actuals_in(history, start + offset, numbers),
        "naive": naive,
        "system": system,
        "final": final,
    }
    known = np.isfinite(points["actual"])
    return {name: column[known] for name, column in points.items()} if known.any() else {}


def record_of(history: History, points: Points) -> SeriesRecord:
    actual, *forecasts = (points[name] for name in NUMBERS)
    naive, system, final = (one - actual for one in forecasts)
    return SeriesRecord(
        history=history,
        cycle=history.cycle,
        periods=len(actual),
        actual=np.abs(actual).sum(),
        naive_error=np.abs(naive).sum(),
        system_error=np.abs(system).sum(),
        final_error=np.abs(final).sum(),
        system_excess=system.sum(),
        final_excess=final.sum(),
    )


@dataclass(frozen=True)
class Lookback:
    """One series' new forecast and actuals, beside what was published for it."""

    forecast: SystemForecast
    history: History
    past: Sequence[Published]
    name: Callable[[int], str]
    unit: str
    immaterial: float = 0.0  # In units a period.

    @property
    def _sells_whole_units(self) -> bool:
        return not (self.history.values % 1 > 0).any()

    def findings(self) -> dict[str, Finding]:
        found = {"revised": self._revised(), "outside": self._outside(), "biased": self._biased()}
        return {kind: one for kind, one in found.items() if one}

    def _revised(self) -> Finding | None:
        before, start, now = self.past[-1], self.forecast.start, self.forecast.point
        old = window(before.start, before.final, start, len(now))
        shared = np.isfinite(old)
        size, base = float((now - old)[shared].sum()), float(np.abs(old[shared]).sum())
        least = max(self.immaterial * shared.sum(), 1 if self._sells_whole_units else 0)
        if not (shared[0] and base) or abs(size) < max(LARGE_REVISION * base, least):
            return None
        first, last = self.name(start), self.name(start + int(shared.sum()) - 1)
        when = f"For {first}" if first == last else f"From {first} to {last}"
        reason = (
            f"{when}, the system now expects {_amount(size, base)} "
            f"{'more' if size > 0 else 'less'} than was published in cycle {before.cycle}."
        )
        own = window(before.start, before.system, start, len(now))
        published, then, since = (format_compact(one[shared].sum()) for one in (old, own, now))
        if published != then:
            moved = f"is still {then}" if then == since else f"has gone from {then} to {since}"
            reason += f" That was an adjusted forecast of {published}. The system's own {moved}."
        side = 1 if now[0] > old[0] else -1
        return Finding(size, reason, start, float(now[0] + old[0]) / 2, side)

    def _outside(self) -> Finding | None:
        before = self.past[-1]
        actual = self.history.over(before.start, len(before.system))
        beyond = np.nan_to_num(np.maximum(actual - before.hi_95, before.lo_95 - actual))
        at = int(beyond.argmax())
        rounding = 0.5 if self._sells_whole_units else 0
        if beyond[at] <= max(rounding, 1e-9 * abs(before.system[at])):
            return None
        size = float(actual[at] - before.system[at])
        reason = (
            f"{self.name(before.start + at)} came in at {format_compact(actual[at])}, outside the "
            f"95% interval of {format_compact(before.lo_95[at])} to "
            f"{format_compact(before.hi_95[at])}."
        )
        # It is more than a one-off if the next period is out on the same side.
        edges = before.hi_80 if size > 0 else before.lo_80
        line = float(edges[min(max(self.forecast.start - before.start, 0), len(edges) - 1)])
        return Finding(size, reason, self.forecast.start, line, 1 if size > 0 else -1)

    def _biased(self) -> Finding | None:
        history, first = self.history, self.past[0].start
        count = max(history.end + 1 - first, 0)
        latest = np.full(count, np.nan)  # The last forecast that was published for each period.
        for one in self.past:
            final = one.final[max(first - one.start, 0) :]
            reached = latest[max(one.start - first, 0) :][: len(final)]
            reached[:] = final[: len(reached)]
        actual = history.over(first, count)
        known = np.isfinite(latest - actual)
        errors, actual = (latest - actual)[known][::-1], actual[known][::-1]
        run = int(np.cumprod(errors * errors[:1] > 0).sum())
        size, base = float(errors[:run].sum()), float(np.abs(actual[:run]).sum())
        if run < BIASED_RUN or not base or abs(size) < BIASED_SHARE * base:
            return None
        reason = (
            f"The published forecast was too {'high' if size > 0 else 'low'} for the last {run} "
            f"{self.unit}s, by {_amount(size, base)} in all."
        )
        line, side = float(self.forecast.point[0]), -1 if size > 0 else 1
        return Finding(size, reason, self.forecast.start, line, side)


def _amount(size: float, base: float) -> str:
    """As a percentage or, where the base is so small that one would say nothing, in units."""
    if abs(size) <= MOST_AS_SHARE * base:
        return format_percent(abs(size) / base)
    units = format_compact(abs(size))
    return f"{units} unit{'s' * (units != '1')}"
