"""History with people's corrections laid over it. The raw values are never changed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from fdss.series.models import Correction, Cycle, History
from forecasting.arrays import Floats


def corrections_in(cycle: Cycle, series_ids: Sequence[int]) -> dict[int, list[Correction]]:
    """The corrections that hold in this cycle, by series."""
    made = Correction.objects.filter(series__in=series_ids, cycle__number__lte=cycle.number)
    latest = {(one.series_id, one.period): one for one in made.order_by("pk")}
    holding = defaultdict(list)
    for correction in latest.values():
        if correction.kind != Correction.Kind.RESTORED:
            holding[correction.series_id].append(correction)
    return holding


def corrected(history: History, corrections: Iterable[Correction]) -> Floats:
    """A value marked as missing or one-off becomes a gap, which the forecast then estimates."""
    values = history.values.copy()
    for correction in corrections:
        if history.start <= correction.period <= history.end:
            value = np.nan if correction.value is None else correction.value
            values[correction.period - history.start] = value
    return values
