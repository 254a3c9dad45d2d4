"""What is known of the promotions that bear on a change to a series or to a total."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from fdss.events.calendar import events_touching, shares_ahead
from fdss.events.models import Event
from fdss.forecasts.models import SystemForecast
from fdss.guidance.change import Change
from fdss.guidance.promotions import NO_PROMOTIONS, Promotions
from fdss.series.models import Cycle
from fdss.workbench.models import Reason
from forecasting.arrays import Floats
from forecasting.borrowing.groups import Group
from forecasting.effects.columns import DRIVER, EVENT, Column
from forecasting.effects.drivers import Shape
from forecasting.effects.findings import Finding
from forecasting.effects.learning import Learned

# Admins name the reasons, so only the name can tell.
FOR_A_PROMOTION = re.compile(r"promo|event|campaign|discount|\bdeals?\b", re.IGNORECASE)
MOST_QUOTED, MOST_SERIES = 2, 2_000

Row = tuple[str, str, list[float]]  # Of `SystemForecast.effects`.


def promotions_of(
    cycle: Cycle,
    learned: Learned,
    change: Change,
    reason: Reason | None,
    *,
    rows: Iterable[Row],
    events: Sequence[Event],
    groups: Sequence[Group],
    is_partial: bool = False,
) -> Promotions:
    """Those in the changed periods or, for a promotion with none there, the commonest kinds."""
    moved, flags = change.departure != 0, _flags(learned, groups)
    held: dict[str, Floats] = defaultdict(lambda: np.zeros(len(moved)))
    for name, kind, amounts in rows:
        if kind == EVENT or (kind == DRIVER and name in flags):
            held[name] += amounts
    during = [one for one in events if shares_ahead(cycle, one)[moved].any()]
    alike = _sizes(learned, during, groups)
    alike += [one for name, one in flags.items() if (held[name][moved] > 0).any()]
    if not (alike or during) and reason and FOR_A_PROMOTION.search(reason.name):
        usual = [*_sizes(learned, events, groups), *flags.values()]
        others = [one for one in learned.findings if one.kind == EVENT and one.is_used]
        usual = usual or list(filter(None, (learned.size_of(one.name, groups) for one in others)))
        alike = [one for one in usual if one.size * change.departure.sum() > 0]
    return Promotions(list(held.items()), alike[:MOST_QUOTED], is_partial)


def promotions_of_total(
    cycle: Cycle,
    learned: Learned | None,
    change: Change,
    reason: Reason,
    history_ids: Sequence[int],
    groups: Sequence[Group],
) -> Promotions:
    """From its largest series, which come first."""
    if learned is None:
        return NO_PROMOTIONS
    forecasts = SystemForecast.objects.filter(pk__in=history_ids[:MOST_SERIES])
    effects = dict(forecasts.values_list("history__series", "effects"))
    return promotions_of(
        cycle,
        learned,
        change,
        reason,
        rows=(row for rows in effects.values() for row in rows),
        events=events_touching(cycle, list(effects)),
        groups=groups,
        is_partial=len(history_ids) > MOST_SERIES,
    )


def _sizes(learned: Learned, events: Sequence[Event], groups: Sequence[Group]) -> list[Finding]:
    kinds = Counter(one.kind for one in events).most_common()
    return [size for kind, _ in kinds if (size := learned.size_of(kind, groups))]


def _flags(learned: Learned, groups: Sequence[Group]) -> dict[str, Finding]:
    """The drivers that are on or off, and that lift demand when on."""
    found = {}
    for name, scale in learned.scales.items():
        prior = learned.prior(column := Column(DRIVER, name), groups)
        if scale.shape is Shape.SWITCH and prior and prior.mean > 0:
            spread = float(np.hypot(prior.doubt, prior.spread))
            found[name] = Finding.of(
                column, prior.mean, spread, "", prior.cases, series=prior.series
            )
    return found
