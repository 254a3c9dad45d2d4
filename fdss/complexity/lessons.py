"""Learning, from a cycle's series together, what their events, holidays and drivers do."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from fdss.complexity.inputs import Inputs, load_inputs
from fdss.events.calendar import Calendars, events_in
from fdss.events.models import Lesson
from fdss.jobs.services import batches
from fdss.series.models import Cycle
from forecasting.arrays import Floats
from forecasting.effects.learning import Case, Learned, learn
from scoring.scale import sample_of

MOST_TEACHERS = 5_000


@dataclass(frozen=True)
class _Cases:
    """Read again for each pass, so that few are in memory at once."""

    cycle: Cycle
    history_ids: Sequence[int]

    def __iter__(self) -> Iterator[Case]:
        for ids in batches(self.history_ids, 250):
            for one in load_inputs(self.cycle, ids):
                if np.isfinite(values := _since_launch(one)).any():
                    yield values, one.context


def _since_launch(inputs: Inputs) -> Floats:
    """An inherited history is another series', whose cases would count twice."""
    if inputs.product is None:
        return inputs.values
    shares = inputs.product.lifecycle.ramped(inputs.history.start, len(inputs.values))
    return np.where(shares > 0, inputs.values, np.nan)


def learn_effects(cycle: Cycle, history_ids: Sequence[int]) -> Learned | None:
    """None where nothing is known. A large dataset is sampled, and so are its events' series."""
    events, dataset = events_in(cycle), cycle.dataset
    if not (cycle.drivers or Calendars.of(dataset) or events.exists()):
        return None
    named = cycle.histories.filter(series__events__in=events).order_by("pk").distinct()
    touched = sample_of(list(named.values_list("pk", flat=True)), MOST_TEACHERS)
    ids = sorted({*sample_of(history_ids, MOST_TEACHERS), *touched})
    return learn(_Cases(cycle, ids), dataset.frequency, dataset.season_length)


def store_lesson(cycle: Cycle, learned: Learned | None) -> None:
    """With the cycle locked."""
    Lesson.objects.filter(cycle=cycle).delete()
    if learned:
        calendars = asdict(Calendars.of(cycle.dataset))
        Lesson.objects.create(cycle=cycle, stored=learned.to_json(), calendars=calendars)
