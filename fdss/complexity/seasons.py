"""Learning the seasons that a cycle's series share."""

from collections.abc import Iterator, Sequence

from fdss.complexity.inputs import load_inputs
from fdss.complexity.models import LentSeason
from fdss.jobs.services import batches
from fdss.series.models import Cycle
from forecasting.borrowing.groups import Member, learn_seasons
from forecasting.borrowing.profiles import cycle_lengths
from scoring.scale import sample_of

MOST_LENDERS = 5_000
MOST_LONE_LENDERS = 200  # In a larger dataset a group of one is an id or a description.


def seasons_of(cycle: Cycle, history_ids: Sequence[int]) -> list[LentSeason]:
    """Not yet saved."""
    dataset = cycle.dataset
    if not dataset.borrows:
        return []
    grouping = {name for name, _ in dataset.filters}
    lengths = cycle_lengths(
        dataset.frequency, dataset.season_length or dataset.frequency.season_length
    )
    return [
        LentSeason(cycle=cycle, length=length, name=name, value=value, **vars(season))
        for length in lengths
        for (name, value), season in learn_seasons(
            _members(cycle, history_ids), length, cycle.origin
        ).items()
        if season.lenders > 1 or name in grouping or len(history_ids) <= MOST_LONE_LENDERS
    ]


def _members(cycle: Cycle, history_ids: Sequence[int]) -> Iterator[Member]:
    for ids in batches(sample_of(history_ids, MOST_LENDERS), 250):
        for inputs in load_inputs(cycle, ids)[:1]:
            yield from inputs.lenders.members()
