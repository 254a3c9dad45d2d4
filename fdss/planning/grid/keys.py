"""How the browser names a row: a series by its history's id, and a total by its query."""

from collections.abc import Iterable

from django.http import QueryDict

from fdss.display.numbers import whole_number
from fdss.errors import InputError
from fdss.forecasts.models import SystemForecast
from fdss.jobs.services import batches
from fdss.series.models import Cycle
from fdss.workbench.totals.group import Group
from fdss.workbench.worklist.selection import Selection

SERIES, TOTAL = "s", "t"


def history_id_in(key: str) -> int | None:
    return whole_number(key.removeprefix(SERIES)) if key.startswith(SERIES) else None


def group_for(cycle: Cycle, key: str) -> Group:
    if key != TOTAL and not key.startswith(f"{TOTAL}?"):
        raise InputError("The grid has no such row. Load the page again.")
    return Group(cycle, Selection.from_query(QueryDict(key.removeprefix(TOTAL).removeprefix("?"))))


def histories_under(cycle: Cycle, keys: Iterable[str]) -> list[int]:
    """The series in these rows that have a forecast in this cycle."""
    ids: set[int] = set()
    for key in keys:
        if (one := history_id_in(key)) is not None:
            ids.add(one)
        elif (group := group_for(cycle, key)).stored:
            ids.update(group.history_ids)
        else:
            ids.update(group.selection.of(cycle).values_list("pk", flat=True))
    return [
        pk
        for batch in batches(sorted(ids), 2_000)
        for pk, owner in SystemForecast.objects.filter(pk__in=batch).values_list("pk", "cycle")
        if owner == cycle.pk
    ]
