"""Corrected actuals and new series for a cycle that is still open, and taking them back."""

import numpy as np
from django.db.models import F

from fdss.jobs.services import batches
from fdss.series.attributes import change_attributes, refresh_filters, take_back_attributes
from fdss.series.cycles import ROWS_AT_ONCE, add_histories
from fdss.series.drivers import save_drivers
from fdss.series.models import Cycle, Drivers, History, Replaced, Upload, split_drivers
from fdss.series.updates import Update
from forecasting.arrays import Floats


def amend_cycle(cycle: Cycle, update: Update, upload: Upload) -> list[int]:
    """With the cycle locked. Returns the ids of the histories that need forecasting."""
    new = set(update.new)
    cycle.edition, cycle.size = cycle.edition + 1, cycle.size + len(new)
    upload.drivers_before, cycle.drivers = cycle.drivers, update.drivers.names
    cycle.save(update_fields=["edition", "size", "drivers"])
    change_attributes(cycle.dataset, update.attributes, cycle.edition)
    changed = {
        one.key: one
        for one in update.histories + update.vanished
        if one.key in update.changed and one.key not in new
    }
    ids = add_histories(cycle, [one for one in update.histories if one.key in new])
    Replaced.objects.bulk_create(
        Replaced(upload=upload, history_id=pk, start=0, values=np.empty(0)) for pk in ids
    )
    for keys in batches(list(changed), ROWS_AT_ONCE):
        rows = list(cycle.histories.filter(series__key__in=keys).select_related("series"))
        stored = Drivers.objects.filter(pk__in=[row.pk for row in rows])
        kept = {one.pk: {"driver_names": one.names, "drivers": one.values} for one in stored}
        Replaced.objects.bulk_create(
            Replaced(
                upload=upload,
                history=row,
                start=row.start,
                values=row.values,
                **kept.get(row.pk, {}),
            )
            for row in rows
        )
        stored.delete()
        save_drivers({row.pk: changed[row.series.key].drivers for row in rows})
        for row in rows:
            _rewrite(row.pk, changed[row.series.key].start, changed[row.series.key].values)
        ids += [row.pk for row in rows]
    return ids


def histories_added_by(upload: Upload) -> list[int]:
    return [one.history_id for one in upload.replaced.iterator() if not one.values.size]


def take_back_amendment(cycle: Cycle, upload: Upload) -> list[int]:
    """With the cycle locked. Returns the ids of the histories that need forecasting."""
    added, restored = histories_added_by(upload), []
    for one in upload.replaced.iterator():
        if one.values.size:
            _rewrite(one.history_id, one.start, one.values)
            if cycle.drivers or upload.drivers_before:
                Drivers.objects.filter(pk=one.history_id).delete()
                save_drivers({one.history_id: split_drivers(one.driver_names, one.drivers)})
            restored.append(one.history_id)
    for ids in batches(added, ROWS_AT_ONCE):
        History.objects.filter(pk__in=ids).delete()
    cycle.drivers = upload.drivers_before
    Cycle.objects.filter(pk=cycle.pk).update(
        edition=F("edition") - 1, size=F("size") - len(added), drivers=cycle.drivers
    )
    forget_edition(cycle)
    return restored


def forget_edition(cycle: Cycle) -> None:
    """Once its histories are gone: the attributes and the series that only it had."""
    take_back_attributes(cycle.dataset, cycle.edition or 1)  # 0.1.0's cycles all have edition 0.
    cycle.dataset.series.filter(histories=None).delete()
    refresh_filters(cycle.dataset)


def _rewrite(history_id: int, start: int, values: Floats) -> None:
    History.objects.filter(pk=history_id).update(start=start, values=values)
