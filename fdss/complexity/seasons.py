"""Learning the seasons that a cycle's series share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fdss.complexity.inputs import Unsaved, load_inputs
from fdss.complexity.models import LentSeason
from fdss.jobs.services import batches
from fdss.series.models import Cycle
from forecasting.borrowing.groups import Member, learn_seasons
from forecasting.borrowing.profiles import cycle_lengths
from forecasting.effects.learning import Learned
from scoring.scale import sample_of

MOST_LENDERS = 5_000
MOST_LONE_LENDERS = 200  # In a larger dataset a group of one is an id or a description.


def seasons_of(
    cycle: Cycle, history_ids: Sequence[int], effects: Learned | None = None
) -> list[LentSeason]:
    """Not yet saved. They are net of known effects, or a borrower would get a holiday twice."""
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
            _members(cycle, history_ids, effects), length, cycle.origin
        ).items()
        if season.lenders > 1 or name in grouping or len(history_ids) <= MOST_LONE_LENDERS
    ]


def _members(cycle: Cycle, history_ids: Sequence[int], effects: Learned | None) -> Iterator[Member]:
    for ids in batches(sample_of(history_ids, MOST_LENDERS), 250):
        many = load_inputs(cycle, ids, Unsaved(effects=effects))
        for inputs, member in zip(many, many[0].lenders.members() if many else (), strict=True):
            if not (inputs.product and inputs.product.like_keys):  # Its season is the others'.
                yield replace(member, values=inputs.net_values)
