"""Totals of a dataset that a series has a share of, from a cycle's corrected history."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from django.db.models import QuerySet

from fdss.complexity.inputs import Inputs, load_inputs
from fdss.jobs.services import batches
from fdss.series.attributes import attributes_in
from fdss.series.models import Cycle, History
from fdss.tables.reading import quoted
from fdss.workbench.task import Task
from forecasting.arrays import Floats, window
from forecasting.preparation.cleaning import fill_gaps

SERIES_AT_ONCE = 500


@dataclass(frozen=True)
class Market:
    """The series with one value of an attribute. Without an attribute, all of them."""

    attribute: str = ""
    value: str = ""

    def __str__(self) -> str:
        if not self.attribute:
            return "the total of all series"
        return f"the total for {self.attribute} {quoted(self.value)}"

    def histories(self, cycle: Cycle) -> QuerySet[History]:
        if not self.attribute:
            return cycle.histories.all()
        sharing = attributes_in(cycle).filter(name=self.attribute, value=self.value)
        return cycle.histories.filter(series__in=sharing.values("series"))

    def members(self, cycle: Cycle) -> Iterator[Inputs]:
        """A batch at a time, so that a large dataset is never in memory."""
        ids = list(self.histories(cycle).order_by("pk").values_list("pk", flat=True))
        for batch in batches(ids, SERIES_AT_ONCE):
            yield from load_inputs(cycle, batch)


def markets_of(task: Task) -> list[Market]:
    """All that the series is in, the whole dataset first. It may be alone in some."""
    given = task.series.attributes.all()  # A task has those that hold in its cycle.
    return [Market(), *(Market(one.name, one.value) for one in given if one.value)]


def total_of(members: Iterable[Inputs], start: int, count: int) -> Floats:
    total = np.zeros(count)
    for inputs in members:
        total += part_of_total(inputs, start, count)
    return total


def part_of_total(inputs: Inputs, start: int, count: int) -> Floats:
    """Zero before the series began, and after it has ended."""
    return np.nan_to_num(window(inputs.history.start, estimated(inputs), start, count))


def estimated(inputs: Inputs) -> Floats:
    """Corrected history with its gaps estimated, up to the cycle's origin unless it has ended.

    Taken as zero, a value that is only late would shrink the total and swell every other share.
    """
    values, dataset = inputs.values, inputs.history.cycle.dataset
    if inputs.silence > 0 and not inputs.has_ended:
        values = np.append(values, np.full(inputs.silence, np.nan))
    if np.isnan(values).all():
        return values
    return fill_gaps(values, dataset.season_length or dataset.frequency.season_length)
