"""What a series page says about decomposition: an offer, or how the series is split already."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from urllib.parse import urlencode

import numpy as np
from django.db.models import Max, Min
from django.urls import reverse

from fdss.series.attributes import attributes_in
from fdss.series.models import Correction, Cycle
from fdss.tables.reading import SeriesData, quoted
from fdss.workbench.decomposition.forms import Source, source_of_total
from fdss.workbench.decomposition.markets import Market, markets_of, part_of_total
from fdss.workbench.decomposition.splits import decomposition_of, names_in, relevant_history
from fdss.workbench.task import Task
from forecasting.arrays import Floats, window
from forecasting.decomposition import FEWEST, Part
from forecasting.decomposition_conditions import forces_oppose_trend, is_uncertain, opposite_pulls
from forecasting.decomposition_wording import Names
from forecasting.knowledge import NOTHING_STATED

MOST_SEARCHED = 5_000  # Adding up a larger dataset would hold up a series page for seconds.
MOST_PAIRED = 5  # Among more series than this, one would pass for a volume by chance.


@dataclass(frozen=True)
class Hint:
    text: str
    url: str
    is_offer: bool = True


@dataclass(frozen=True)
class Candidate:
    """A volume that the dataset already has, with the form's fields that choose it."""

    names: Names
    values: Floats
    fields: dict[str, str]


@dataclass(frozen=True)
class Volumes:
    """All that might be a volume in a cycle, from one period on."""

    start: int
    series: dict[str, Floats]
    totals: dict[Market, Floats]


def decomposition_hint(task: Task) -> Hint | None:
    """Whatever the label is. An offer needs high uncertainty, and a sign of opposing forces."""
    if task.is_stale or not task.cycle.is_open:
        return None
    url = reverse("workbench:decompose", args=[task.cycle.pk, task.series.pk])
    if split := decomposition_of(task):
        names = names_in(task, split)
        return Hint(f"This series has been split into {names.volume} and {names.rate}.", url, False)
    dataset, history = task.cycle.dataset, relevant_history(task)
    total = Part(history.values, NOTHING_STATED, dataset.frequency, dataset.season_length)
    if len(total.values) < FEWEST or not (total.values > 0).all() or not is_uncertain(total):
        return None
    for one in _candidates(task, history):
        if _divides(one.values, total.values) and (pulls := opposite_pulls(total, one.values)):
            volume, rate = ("risen", "fallen") if pulls.volume > 0 else ("fallen", "risen")
            return Hint(
                f"This series seems to be pulled both ways: {one.names.volume} has {volume}, "
                f"while {one.names.rate} has {rate}.",
                f"{url}?{urlencode(one.fields)}",
            )
    if forces_oppose_trend(features := task.forecast.score.features):
        return Hint(
            "This series may be pulled both ways: the stated forces push it "
            f"{features.force_direction}, while its long-term trend is {features.basic_trend}.",
            url,
        )
    return None


def _divides(volume: Floats, total: Floats) -> bool:
    with np.errstate(all="ignore"):
        rate = total / volume
    return bool((np.isfinite(rate) & (rate > 0)).all())


def _candidates(task: Task, history: SeriesData) -> Iterator[Candidate]:
    cycle, name = task.cycle, quoted(history.key)
    if cycle.size > MOST_SEARCHED:
        return
    corrected = Correction.objects.filter(cycle=cycle).aggregate(last=Max("pk"))["last"]
    volumes = _volumes_in(cycle, (cycle.opened_at, cycle.edition, cycle.run_id, corrected))

    def over_history(values: Floats) -> Floats:
        return window(volumes.start, values, history.start, len(history.values))

    for key, values in volumes.series.items():
        if key != history.key:
            fields = {"source": str(Source.SERIES), "volume_key": key}
            yield Candidate(Names.of_rate(name, quoted(key)), over_history(values), fields)
    for market in markets_of(task):
        if market in volumes.totals:
            names, values = Names.of_share(name, str(market)), volumes.totals[market]
            fields = {"source": source_of_total(market.attribute)}
            yield Candidate(names, over_history(values), fields)


@lru_cache(maxsize=8)
def _volumes_in(cycle: Cycle, _version: Hashable) -> Volumes:
    """Kept until the history changes, so that only the first series page adds the dataset up."""
    start = cycle.histories.aggregate(first=Min("start"))["first"]
    count, grouping = cycle.origin + 1 - start, dict(cycle.dataset.filters)
    groups = defaultdict(list)
    for series_id, name, value in attributes_in(cycle).values_list("series", "name", "value"):
        if value and name in grouping:
            groups[series_id].append(Market(name, value))
    volumes = Volumes(start, {}, {})
    for inputs in Market().members(cycle):
        values = part_of_total(inputs, start, count)
        if cycle.size <= MOST_PAIRED:
            volumes.series[inputs.history.series.key] = values
        for market in (Market(), *groups[inputs.history.series_id]):
            volumes.totals[market] = volumes.totals.get(market, 0.0) + values
    return volumes
