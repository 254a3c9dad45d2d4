"""How a past event turned out for a series."""

from dataclasses import dataclass, replace

import numpy as np

from forecasting.arrays import Floats
from forecasting.context import MAX_HORIZON, Context
from forecasting.effects.columns import spans_of
from forecasting.effects.known import Event
from forecasting.engine import point_forecast
from forecasting.frequency import Frequency
from forecasting.knowledge import NOTHING_STATED, Knowledge
from forecasting.preparation.prepared import prepare


@dataclass(frozen=True)
class EventOutcome:
    """Sums over the periods that the event touched and that have an actual."""

    actual: float
    baseline: float  # Without this event, but with every other known effect.
    size: float | None  # While it lasted, 0.3 for +30%: comparable with a stated size.
    periods: int
    is_over: bool


def outcome_of(
    event: Event,
    values: Floats,
    frequency: Frequency,
    *,
    season_length: int | None = None,
    knowledge: Knowledge = NOTHING_STATED,
    context: Context,
) -> EventOutcome | None:
    """Against a forecast from just before it. None without values both in it and before it."""
    spans = spans_of(context, frequency, 0, len(values))
    shares = spans.share_in(event.first_day, event.last_day)
    at = np.flatnonzero((shares > 0) & np.isfinite(values))
    first = int((shares > 0).argmax()) if at.size else 0
    at = at[at < first + MAX_HORIZON]
    if not at.size or not np.isfinite(values[:first]).any():
        return None
    others = replace(context.known, events=[one for one in context.known.events if one != event])
    before = prepare(
        values[:first],
        frequency,
        season_length=season_length,
        knowledge=knowledge,
        context=replace(context, known=others),
    )
    baseline = point_forecast(before, int(at[-1]) + 1 - first)[at - first]
    actual, exposed = float(values[at].sum()), float(baseline @ shares[at])
    size = (actual - float(baseline.sum())) / exposed if exposed > 0 else None
    is_over = bool(spans.stop[-1] > event.last_day)
    return EventOutcome(actual, float(baseline.sum()), size, len(at), is_over)
