"""The grid's columns: periods, and the subtotals between them."""

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum

from fdss.series.models import Cycle
from fdss.totals.calendar import buckets_of, spans_of, weekday_of

SPANS_SHOWN = 2


class Kind(StrEnum):
    PERIOD = "period"
    SUBTOTAL = "subtotal"
    WHOLE = "whole"


@dataclass(frozen=True)
class Column:
    kind: Kind
    name: str
    offsets: range  # The first period after the origin is step 0.
    detail: str = ""


def columns_of(cycle: Cycle, shown: range) -> list[Column]:
    """A subtotal follows its last period, and covers its periods on earlier pages too."""
    timeline, start, subtotals = cycle.dataset.timeline, cycle.origin + 1, _subtotals(cycle)
    columns = []
    for offset in shown:
        name, weekday = timeline.name(start + offset), weekday_of(timeline, start + offset)
        columns += [
            Column(Kind.PERIOD, name, range(offset, offset + 1), weekday),
            *subtotals[offset],
        ]
    detail = f"all {cycle.horizon}" if len(shown) < cycle.horizon else ""
    return [*columns, Column(Kind.WHOLE, "Total", range(cycle.horizon), detail)]


def compared_steps(cycle: Cycle) -> int:
    """How many periods have their like of a year before among the actuals."""
    return min(cycle.horizon, cycle.dataset.timeline.year_back)


def _subtotals(cycle: Cycle) -> dict[int, list[Column]]:
    """By their last step. One that would only repeat another column is left out."""
    timeline, start, horizon = cycle.dataset.timeline, cycle.origin + 1, cycle.horizon
    found, taken = defaultdict(list), {range(horizon)}
    for span in spans_of(timeline)[:SPANS_SHOWN]:
        for bucket in buckets_of(timeline, span, start, horizon):
            periods = bucket.periods
            offsets = range(max(periods.start - start, 0), min(periods.stop - start, horizon))
            if len(offsets) > 1 and offsets not in taken:
                taken.add(offsets)
                part = f", {len(offsets)} of {len(periods)}" * (len(offsets) < len(periods))
                detail = {"weekly": "Week", "daily": "Day"}.get(span, "Sum") + part
                found[offsets[-1]].append(Column(Kind.SUBTOTAL, bucket.name, offsets, detail))
    return found
