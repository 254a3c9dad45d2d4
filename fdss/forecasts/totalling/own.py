"""The totals' own labels and forecasts."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from fdss.complexity.labelling import scorer_for
from fdss.complexity.lending import Lenders
from fdss.forecasts.results import forecast_in_cycle
from fdss.forecasts.totalling.groups import Groups
from fdss.forecasts.watching import warnings_of, watch_in
from fdss.jobs.storable import storable
from fdss.totals.as_series import reviews_in, total_inputs
from fdss.totals.models import Total
from fdss.totals.naming import query_for
from forecasting.arrays import Floats
from scoring.label import Label

NO_FORECAST = "This total could not be forecast on its own, so it pulls no series"


def forecast_totals(groups: Groups, histories: list[Floats], points: Floats) -> Iterator[Total]:
    """Not yet saved. `points` are the series' own baselines."""
    cycle = groups.cycle
    scorer, watch, reviews = scorer_for(cycle, []), watch_in(cycle), reviews_in(cycle)
    before = Total.objects.filter(cycle__dataset=cycle.dataset_id, cycle__number=cycle.number - 1)
    last_labels, lenders = dict(before.values_list("query", "label")), Lenders(cycle)
    for total, history in zip(_bare(groups, points), histories, strict=True):
        forces = reviews[total.query].forces if total.query in reviews else ""
        total.history, inputs = history, total_inputs(lenders, total.attributes, history, forces)
        with suppress(ValueError, ArithmeticError):
            made, score = (
                forecast_in_cycle(inputs),
                scorer.score(inputs, last_labels.get(total.query)),
            )
            if np.isfinite(made.numbers).all():
                total.warnings = storable(warnings_of(inputs, made, watch))
                total.own, total.method = made.numbers, made.method
                total.explanation = made.explanation
                total.label, total.points, total.reason = score.label, score.points, score.reason
        yield total


def _bare(groups: Groups, points: Floats) -> Iterator[Total]:
    levels = list(dict.fromkeys(total.level for total in groups.totals))
    ids, volumes = np.array(groups.history_ids), np.abs(points).sum(axis=1)
    for total, bottom_up in zip(groups.totals, groups.summed(points), strict=True):
        attributes = list(zip(total.level, total.values, strict=True))
        yield Total(
            cycle=groups.cycle,
            level=levels.index(total.level),
            attributes=attributes,
            name=total.name,
            query=query_for(attributes),
            size=len(total.members),
            volume=float(volumes[total.members].sum()),
            members=ids[total.members[np.argsort(-volumes[total.members], kind="stable")]],
            bottom_up=bottom_up,
            own=np.empty(0),
            explanation=f"{NO_FORECAST}.",
            label=Label.COMPLEX,
            points=0,
            reason=NO_FORECAST,
            warnings={},
        )
