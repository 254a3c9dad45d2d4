"""Drivers as they were uploaded for a cycle, and the values that people have planned over them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from django.db.models import QuerySet

from fdss.series.models import Drivers, Planned
from forecasting.arrays import Floats, window

Held = dict[int, dict[str, dict[int, float]]]  # By series, driver and period.


def save_drivers(by_history: Mapping[int, Mapping[str, Floats]]) -> None:
    """For histories that have none stored."""
    Drivers.objects.bulk_create(
        (
            Drivers(history_id=pk, names=list(named), values=_end_to_end(list(named.values())))
            for pk, named in by_history.items()
            if named
        ),
        batch_size=1_000,
    )


def _end_to_end(arrays: Sequence[Floats]) -> Floats:
    longest = max(map(len, arrays))
    return np.concatenate([window(0, one, 0, longest) for one in arrays])


def stored_drivers(history_ids: Iterable[int]) -> dict[int, dict[str, Floats]]:
    return {row.pk: row.by_name for row in Drivers.objects.filter(pk__in=list(history_ids))}


def held_by(rows: QuerySet[Planned]) -> Held:
    """The newest word for each period, unless that was to withdraw it."""
    held: Held = defaultdict(dict)
    in_order = rows.order_by("pk").values_list("series", "driver", "periods", "values")
    for series_id, driver, periods, values in in_order.iterator():
        words = held[series_id].get(driver, {}) | dict(zip(periods, values.tolist(), strict=True))
        held[series_id][driver] = {at: one for at, one in words.items() if not np.isnan(one)}
    return dict(held)
