"""What all the tasks of a cycle have in common. Each part is loaded once, if it is needed."""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import Sum
from django.db.models.functions import Abs

from fdss.accounts.models import User
from fdss.events.foresight import learned_in
from fdss.guidance.track_record import TrackRecord, track_record
from fdss.series.models import Cycle
from fdss.workbench.models import Reason
from forecasting.effects.learning import Learned

# Beside the total of thousands, the whole of most series would be immaterial.
SERIES_IN_THE_TOTAL = 100


@dataclass(frozen=True)
class Surroundings:
    cycle: Cycle

    @cached_property
    def record(self) -> TrackRecord:
        return track_record(self.cycle.dataset)

    @cached_property
    def learned(self) -> Learned | None:
        return learned_in(self.cycle)

    @cached_property
    def reasons(self) -> dict[int, Reason]:
        return Reason.objects.in_bulk()

    @cached_property
    def people(self) -> dict[int, User]:
        return User.objects.in_bulk()

    @cached_property
    def immaterial(self) -> float:
        """In units a period."""
        cycle = self.cycle
        total = cycle.forecasts.aggregate(sum=Sum(Abs("total")))["sum"] or 0.0
        counted = total / cycle.horizon * min(1, SERIES_IN_THE_TOTAL / cycle.size)
        return float(counted * cycle.dataset.immaterial_percent / 100)
