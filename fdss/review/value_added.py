"""The track record laid out for its page."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from fdss.accounts.models import User
from fdss.guidance.track_record import OF_CHANGES, OF_FORECASTS, TrackRecord
from fdss.series.models import Dataset
from fdss.workbench.models import Adjustment, Reason, TaskState
from forecasting.value_added import SIZES, Tally

SCOPES = {"changed": "Adjusted periods", "all": "All forecasts", "mine": "My adjustments"}
TITLES = {"lead": "Lead time", "size": "Size of the change"}
OUTCOMES_SHOWN = 20


def which(scope: str, user: User) -> dict[str, object]:
    return {"scope": "changed", "person": user.pk} if scope == "mine" else {"scope": scope}


def breakdowns(
    record: TrackRecord, scope: str, user: User, unit: str
) -> Iterator[tuple[str, list[tuple[str, Tally]]]]:
    """A title and rows for each. Only managers see other people's records."""
    names = OF_FORECASTS if scope == "all" else OF_FORECASTS + OF_CHANGES
    people = {str(one.pk): str(one) for one in User.objects.all()}
    reasons = {str(one.pk): one.name for one in Reason.objects.all()}
    words: dict[str, Callable[[str], str]] = {
        "cycle": "Cycle {}".format,
        "lead": lambda lead: f"{lead} {unit}{'s' * (lead != '1')} ahead",
        "person": people.__getitem__,
        "reason": reasons.__getitem__,
        "direction": lambda direction: f"{direction.capitalize()}ward",
    }
    for name in (*names, *["person"] * (scope == "changed" and user.can_manage)):
        rows = sorted(record.by(name, **which(scope, user)), key=lambda row: _place(row[0]))
        named = [(words.get(name, str.capitalize)(value), tally) for value, tally in rows]
        yield TITLES.get(name, name.capitalize()), named


def _place(value: str) -> tuple[int, str]:
    if value in SIZES:
        return list(SIZES).index(value), ""
    return (int(value), "") if value.isdecimal() else (0, value)


@dataclass(frozen=True)
class Outcome:
    """An adjustment's periods that have their actuals, summed."""

    adjustment: Adjustment
    periods: int
    system: float
    final: float
    actual: float
    helped: bool


def outcomes(dataset: Dataset, by: User | None) -> list[Outcome]:
    """The latest, of one person or of everyone."""
    latest = dataset.latest_cycle
    states = TaskState.objects.filter(cycle__dataset=dataset, standing__start__lte=latest.origin)
    made = Adjustment.objects.filter(pk__in=states.values("standing"), **({"by": by} if by else {}))
    related = "history__series", "history__cycle", "history__forecast", "reason", "by"
    adjustments = list(made.select_related(*related)[: 5 * OUTCOMES_SHOWN])
    known = latest.histories.filter(series__in=[one.history.series_id for one in adjustments])
    histories, found = {history.series_id: history for history in known}, []
    for one in adjustments:
        if history := histories.get(one.history.series_id):
            actual = history.over(one.start, len(one.numbers))
            rows = np.array([one.history.forecast.point, one.numbers, actual])
            system, final, actual = rows[:, np.isfinite(rows).all(axis=0)]
            if actual.size:
                helped = np.abs(final - actual).sum() < np.abs(system - actual).sum()
                sums = system.sum(), final.sum(), actual.sum()
                found.append(Outcome(one, actual.size, *sums, bool(helped)))
    return found[:OUTCOMES_SHOWN]
