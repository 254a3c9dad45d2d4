"""How an event turned out, for each of its series and for all of them together."""

from dataclasses import dataclass
from heapq import nlargest
from typing import Self

from fdss.complexity.inputs import Inputs, load_inputs
from fdss.complexity.statements import knowledge_of
from fdss.events.calendar import as_known
from fdss.forecasts.models import SystemForecast
from fdss.jobs.services import batches
from fdss.planning.events.standing import Standing
from fdss.series.models import History
from forecasting.effects.outcomes import EventOutcome, outcome_of

MOST_SERIES = 40  # Each is forecast again from before the event, within the request.


@dataclass(frozen=True)
class Outturn:
    series: list[tuple[History, EventOutcome]]  # The largest first.
    touched: int
    share: float | None  # Of the touched series' volume, where only the largest are looked at.

    @classmethod
    def of(cls, standing: Standing) -> Self:
        volumes: dict[int, float] = {}
        for ids in batches(standing.history_ids, 4_000):
            rows = SystemForecast.objects.filter(pk__in=ids).values_list("pk", "total")
            volumes |= {pk: abs(total) for pk, total in rows}
        largest = nlargest(MOST_SERIES, volumes, key=volumes.__getitem__)
        many = sorted(
            load_inputs(standing.cycle, largest), key=lambda one: -volumes[one.history.pk]
        )
        found = [(one.history, own) for one in many if (own := _outcome(standing, one))]
        part = sum(volumes[history.pk] for history, _ in found) / (sum(volumes.values()) or 1)
        return cls(found, standing.count, part if len(volumes) > MOST_SERIES else None)

    @property
    def actual(self) -> float:
        return sum(one.actual for _, one in self.series)

    @property
    def baseline(self) -> float:
        return sum(one.baseline for _, one in self.series)

    @property
    def size(self) -> float | None:
        """While it lasted, as a stated size is: of the baseline on the event's own days."""
        exposed = sum(
            (one.actual - one.baseline) / one.size if one.size else one.baseline
            for _, one in self.series
        )
        return (self.actual - self.baseline) / exposed if exposed > 0 else None

    @property
    def is_over(self) -> bool:
        return any(one.is_over for _, one in self.series)


def _outcome(standing: Standing, inputs: Inputs) -> EventOutcome | None:
    dataset = standing.cycle.dataset
    try:
        return outcome_of(
            as_known(standing.event),
            inputs.values,
            dataset.frequency,
            season_length=dataset.season_length,
            knowledge=knowledge_of(inputs.history, inputs.stated),
            context=inputs.context,
        )
    except ValueError:  # What came before it is too little to forecast from.
        return None
