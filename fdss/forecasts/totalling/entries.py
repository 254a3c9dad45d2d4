"""Writing a cycle's ledger afresh: every series' entry, and the sums of them."""

from collections.abc import Sequence

import numpy as np

from fdss.forecasts.models import SystemForecast
from fdss.forecasts.totalling.groups import Groups
from fdss.series.bulk import insert_rows
from fdss.series.models import Cycle
from fdss.totals.models import Entry, Sums, Total
from forecasting.arrays import Floats, overlaid

COLUMNS = "history", "cycle", "totals", "price", "system", "numbers", "last_plan"
DERIVED = "movement", "movement_in_money", "abc", "xyz"
SUMS = "total", "in_money", "actuals", "unreported", "system", "final", "last_plan"


def write_entries(
    groups: Groups,
    last: Cycle | None,
    totals: Sequence[Total],
    actuals: Floats,
    unreported: Floats,
    classes: list[str],
) -> None:
    """With the cycle locked, and the totals saved."""
    cycle, total_ids = groups.cycle, np.array([total.pk for total in totals])
    ahead = np.zeros((2, 2, len(totals), cycle.horizon))
    planned = np.zeros((2, len(totals), last.horizon if last else 0))
    for part in groups.parts(cycle.horizon):
        system, numbers = _forecasts(cycle, groups.history_ids[part])
        final, plan = overlaid(system, numbers), _last_plan(last, groups.series_ids[part])
        ahead += [groups.in_units_and_money(rows, part) for rows in (system, final)]
        planned += groups.in_units_and_money(plan, part)
        overlap = np.full_like(final, np.nan)
        if last:
            still_ahead = plan[:, cycle.origin - last.origin :][:, : cycle.horizon]
            overlap[:, : still_ahead.shape[1]] = still_ahead
        moved, prices = np.nansum(final - overlap, axis=1), groups.prices[part]
        membership = groups.membership[part]
        rows = zip(
            groups.history_ids[part],
            [cycle.pk] * len(final),
            (
                one.tolist()
                for one in np.split(total_ids[membership.indices], membership.indptr[1:-1])
            ),
            (None if np.isnan(price) else price for price in prices.tolist()),
            system,
            numbers,
            overlap,
            moved.tolist(),
            np.nan_to_num(moved * prices).tolist(),
            *zip(*classes[part], strict=True),
            strict=True,
        )
        Entry.objects.filter(pk__in=groups.history_ids[part]).delete()
        insert_rows(Entry, [*COLUMNS, *DERIVED], rows)
    measures = (0, 1) if np.isfinite(groups.prices).any() else (0,)
    sums = (
        (
            total.pk,
            bool(money),
            actuals[money, at],
            unreported[money, at] if unreported[money, at].any() else np.empty(0),
            *ahead[:, money, at],
            planned[money, at],
        )
        for at, total in enumerate(totals)
        for money in measures
    )
    insert_rows(Sums, SUMS, sums)


def _forecasts(cycle: Cycle, history_ids: Sequence[int]) -> tuple[Floats, Floats]:
    """The system's numbers and people's. One that is forecast for other periods adds nothing."""
    places = {pk: at for at, pk in enumerate(history_ids)}
    system = np.zeros((len(history_ids), cycle.horizon))
    numbers = np.full_like(system, np.nan)
    rows = SystemForecast.objects.filter(pk__in=history_ids).values_list("pk", "start", "point")
    for pk, start, point in rows:
        if start == cycle.origin + 1:
            system[places[pk]] = point
    for pk, own in Entry.objects.filter(pk__in=history_ids).values_list("pk", "numbers"):
        if len(own):
            numbers[places[pk]] = own
    return system, numbers


def _last_plan(last: Cycle | None, series_ids: Sequence[int]) -> Floats:
    """Zero for a series that is new."""
    if last is None:
        return np.empty((len(series_ids), 0))
    ids = dict(last.histories.filter(series__in=series_ids).values_list("series", "pk"))
    return overlaid(*_forecasts(last, [ids.get(series, -series) for series in series_ids]))
