"""The track record laid out for its page."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Abs

from fdss.accounts.models import User
from fdss.guidance.track_record import OF_CHANGES, OF_FORECASTS, TrackRecord, track_record
from fdss.jobs.services import batches
from fdss.review.hindsight import actuals_for
from fdss.review.models import SeriesRecord
from fdss.series.models import Cycle, Dataset, History
from fdss.tables.writing.writer import Row, cells_of
from fdss.workbench.adjusting.attributions import by_period, grouped
from fdss.workbench.adjusting.breakdown import periods_in_words
from fdss.workbench.models import Adjustment, Reason, TaskState
from fdss.workbench.surroundings import Surroundings
from forecasting.arrays import window
from forecasting.value_added import SIZES, Tally

SCOPES = {"changed": "Adjusted periods", "all": "All forecasts", "mine": "My adjustments"}
EFFECT_SCOPES = {"effects": "From baseline to system", "affected": "From system to final"}
TITLES = {"lead": "Lead time", "size": "Size of the change"}
OUTCOMES_SHOWN = 20
WAPES = ("naive_wape", "system_wape", "final_wape")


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
    """The periods of an adjustment that share a reason and have their actuals, summed."""

    history: History
    periods: str
    by: User
    reason: Reason
    system: float
    final: float
    actual: float
    system_miss: float
    final_miss: float

    @property
    def helped(self) -> bool:
        return self.final_miss < self.system_miss


def outcomes(dataset: Dataset, by: User | None) -> list[Outcome]:
    """Of one person or of everyone: the latest cycle first, and in it the largest changes."""
    shown = islice(_all_outcomes(dataset, by), OUTCOMES_SHOWN)
    return sorted(shown, key=lambda one: (-one.history.cycle.number, -abs(one.final - one.system)))


def _all_outcomes(dataset: Dataset, by: User | None) -> Iterator[Outcome]:
    """The latest first. A carried number counts once, in the cycle in which it was decided."""
    latest, around = dataset.latest_cycle, Surroundings(dataset.latest_cycle)
    for batch in _decided(latest, by):
        related = "history__series", "history__cycle", "history__forecast"
        by_id = Adjustment.objects.select_related(*related).in_bulk(batch)
        made = [by_id[pk] for pk in batch if pk in by_id]
        known = latest.histories.filter(series__in=[one.history.series_id for one in made])
        histories = {history.series_id: history for history in known.select_related("forecast")}
        for one in made:
            if one.history.series_id in histories and hasattr(one.history, "forecast"):
                found = _outcomes_of(one, histories[one.history.series_id], around)
                yield from (outcome for outcome in found if by in (None, outcome.by))


def _decided(latest: Cycle, by: User | None) -> Iterator[Sequence[int]]:
    """The ids of standing adjustments, a cycle at a time, so that a page reads only the latest."""
    states = TaskState.objects.filter(standing__start__lte=latest.origin)
    states = states.filter(~Q(standing__way=Adjustment.Way.CARRIED) | Q(standing__replaces__gt=0))
    cycles = latest.dataset.cycles.order_by("-number")
    if by:
        theirs = by.adjustments.order_by()
        cycles = cycles.filter(pk__in=theirs.values("history__cycle"))
        states = states.filter(Exists(theirs.filter(history=OuterRef("pk"))))
    # Roughly the units changed. A change from zero has no share, and is never a slight one.
    size = Abs(F("standing__share") * F("history__forecast__total"))
    states = states.order_by(size.desc(nulls_first=True), "-standing")
    for cycle in cycles:
        ids = states.filter(cycle=cycle).values_list("standing", flat=True)
        first, rest = (found := list(ids))[:OUTCOMES_SHOWN], found[OUTCOMES_SHOWN:]
        yield from filter(None, [first, *batches(rest, 200)])


def _outcomes_of(made: Adjustment, latest: History, around: Surroundings) -> Iterator[Outcome]:
    forecast, count = made.history.forecast, len(made.numbers)
    system = window(forecast.start, forecast.point, made.start, count)
    rows = np.array([system, made.numbers, actuals_for(latest, made.start, made.numbers)])
    for why, periods in grouped(by_period(made.attributions)).items():
        known = [period for period in periods if np.isfinite(rows[:, period - made.start]).all()]
        if known and why.cycle == made.history.cycle.number:
            system, final, actual = rows[:, np.array(known) - made.start]
            yield Outcome(
                made.history,
                periods_in_words(known, around.cycle.dataset.timeline),
                around.people[why.by],
                around.reasons[why.reason],
                float(system.sum()),
                float(final.sum()),
                float(actual.sum()),
                float(np.abs(system - actual).sum()),
                float(np.abs(final - actual).sum()),
            )


def series_records(dataset: Dataset) -> QuerySet[SeriesRecord]:
    """The series that missed by the most units come first."""
    records = dataset.latest_cycle.records.select_related("history__series")
    return records.defer("history__values").order_by("-final_error", "-history")


def series_rows(dataset: Dataset, user: User) -> Iterator[Row]:
    yield ["series", "periods", "actual", *WAPES, "system_bias", "final_bias"]
    for one in series_records(dataset).iterator():
        yield one.history.series.key, one.periods, one.actual, *one.wapes, *one.biases


def summary_rows(dataset: Dataset, user: User) -> Iterator[Row]:
    record = track_record(dataset)
    yield ["scope", "by", "group", "periods", "actual", *WAPES, "value_added", "margin_95"]
    for scope, words in SCOPES.items():
        if total := record.of(**which(scope, user)):
            sections = breakdowns(record, scope, user, dataset.frequency.unit)
            for title, rows in [("Total", [("", total)]), *sections]:
                for name, tally in rows:
                    shares = cells_of(np.array([*tally.wapes, tally.gain, tally.margin]))
                    yield words, title, name, int(tally.periods), tally.actual, *shares
    for scope, name in EFFECT_SCOPES.items():
        if part := record.of(scope=scope):
            shares = cells_of(np.array([*part.wapes, part.gain, part.margin]))
            yield (
                "Periods with known effects",
                "Step",
                name,
                int(part.periods),
                part.actual,
                *shares,
            )


def adjustment_rows(dataset: Dataset, user: User) -> Iterator[Row]:
    yield [
        "series",
        "cycle",
        "periods",
        "adjusted_by",
        "reason",
        "system",
        "final",
        "actual",
        "helped",
    ]
    for one in _all_outcomes(dataset, None if user.can_manage else user):
        about = one.history.series.key, one.history.cycle.number, one.periods, str(one.by)
        yield (
            *about,
            one.reason.name,
            one.system,
            one.final,
            one.actual,
            "yes" if one.helped else "no",
        )


TABLES = {"series": series_rows, "summary": summary_rows, "adjustments": adjustment_rows}
