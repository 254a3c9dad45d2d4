"""Working a cycle's totals out, and then storing them all at once."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fdss.errors import InputError
from fdss.forecasts.totalling.entries import write_entries
from fdss.forecasts.totalling.groups import Groups
from fdss.forecasts.totalling.own import forecast_totals
from fdss.forecasts.totalling.pulls import Own, store_pulls
from fdss.series.cycles import lock_cycle, lock_open_cycle
from fdss.series.models import Cycle
from fdss.totals.classes import classes_of, matrix_of
from fdss.totals.models import Ledger, Total
from forecasting.arrays import Floats


@dataclass(frozen=True)
class Totalling:
    groups: Groups
    totals: list[Total]
    actuals: Floats
    unreported: Floats
    own: Own
    reconciled: Floats | None

    @classmethod
    def of(cls, cycle: Cycle, *, reconciles: bool) -> Self:
        """Without `reconciles` no forecast changes, so that suits a published cycle too."""
        groups = Groups.of(cycle)
        (actuals, unreported, histories), own = groups.histories(), Own.of(groups)
        totals = list(forecast_totals(groups, histories, own.baselines))
        reconciled = own.reconciled(groups, totals) if reconciles else None
        return cls(groups, totals, actuals, unreported, own, reconciled)

    def save(self) -> None:
        """In a transaction."""
        groups, cycle = self.groups, self.groups.cycle
        (lock_cycle if self.reconciled is None else lock_open_cycle)(cycle)
        if not Cycle.objects.filter(
            pk=cycle.pk, edition=cycle.edition, size=len(groups.history_ids)
        ).exists():
            raise InputError("This cycle's series changed while they were being added up.")
        if self.reconciled is not None:
            store_pulls(groups, self.own.baselines, self.reconciled)
        Ledger.objects.filter(cycle=cycle).delete()
        cycle.totals.only("pk").delete()
        Total.objects.bulk_create(self.totals, batch_size=200)
        last = cycle.dataset.cycles.filter(number=cycle.number - 1).first()
        classes, values = self._classes()
        write_entries(groups, last, self.totals, self.actuals, self.unreported, classes)
        Ledger.objects.create(
            cycle=cycle,
            dimensions=cycle.dataset.dimensions,
            levels=list(dict.fromkeys(total.level for total in groups.totals)),
            is_reconciled=self.reconciled is not None or _is_pulled(cycle),
            first=groups.first,
            last_plan_start=last.origin + 1 if last else None,
            priced=int(np.isfinite(groups.prices).sum()),
            matrix=matrix_of(classes, values),
        )

    def _classes(self) -> tuple[list[str], Floats]:
        volumes, prices = np.abs(self.own.points).sum(axis=1), self.groups.prices
        values = np.nan_to_num(np.abs(volumes * prices)) if np.isfinite(prices).any() else volumes
        errors = np.divide(self.own.reaches, volumes, out=np.ones_like(volumes), where=volumes > 0)
        return classes_of(values, errors), values


def _is_pulled(cycle: Cycle) -> bool:
    return cycle.forecasts.exclude(pull=np.empty(0)).exists()
