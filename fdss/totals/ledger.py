"""Moving the totals with each change to a series, so that no page has to add them up.

Call these with the cycle locked. They take arrays over the cycle's periods, by history.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from fdss.jobs.services import batches
from fdss.series.bulk import update_rows
from fdss.series.models import Cycle
from fdss.totals.models import Entry, Ledger, Sums
from forecasting.arrays import Floats

AT_ONCE = 5_000


def enter_numbers(cycle: Cycle, numbers: Mapping[int, Floats]) -> None:
    """People's numbers that now stand. They are kept even before the cycle is summed."""
    if not _is_summed(cycle):
        entries = (Entry(pk=pk, cycle=cycle, numbers=own) for pk, own in numbers.items())
        Entry.objects.bulk_create(
            entries,
            AT_ONCE,
            update_conflicts=True,
            unique_fields=["history"],
            update_fields=["numbers"],
        )
        return
    _enter(cycle, "numbers", numbers)


def enter_system(cycle: Cycle, points: Mapping[int, Floats]) -> None:
    if _is_summed(cycle):
        _enter(cycle, "system", points)


def forget_sums(cycle: Cycle) -> None:
    """Before a change to which series there are, or to their history."""
    Ledger.objects.filter(cycle=cycle).delete()


def movements(entry: Entry) -> tuple[float, float]:
    """In units and in money."""
    moved = float(np.nansum(entry.final - entry.last_plan)) if len(entry.last_plan) else 0.0
    return moved, moved * (entry.price or 0)


def _is_summed(cycle: Cycle) -> bool:
    return Ledger.objects.filter(cycle=cycle).exists()


def _enter(cycle: Cycle, name: str, arrays: Mapping[int, Floats]) -> None:
    # By total: in units and in money, the change to the system forecast and to the final one.
    shifts: dict[int, Floats] = defaultdict(lambda: np.zeros((2, 2, cycle.horizon)))
    for ids in batches(list(arrays), AT_ONCE):
        entries = list(Entry.objects.filter(pk__in=ids))
        for entry in entries:
            before = np.array([entry.system, entry.final])
            setattr(entry, name, arrays[entry.pk])
            units = np.array([entry.system, entry.final]) - before
            shift = np.array([units, units * (entry.price or 0)])
            for total in entry.totals:
                shifts[total] += shift
        rows = ((arrays[one.pk], *movements(one), one.pk) for one in entries)
        update_rows(Entry, [name, "movement", "movement_in_money"], rows)
    for ids in batches(list(shifts), AT_ONCE):
        _shift(ids, shifts)


def _shift(ids: Sequence[int], shifts: Mapping[int, Floats]) -> None:
    stored = Sums.objects.filter(total__in=ids).values_list(
        "total", "in_money", "system", "final", "pk"
    )
    rows = [
        (*(np.array([system, final]) + shifts[total][int(in_money)]), pk)
        for total, in_money, system, final, pk in stored
    ]
    update_rows(Sums, ["system", "final"], rows)
