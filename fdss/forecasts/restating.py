"""When a person says something about a series, it is scored and forecast again."""

from collections.abc import Mapping

from django.db import transaction
from django.db.models import F, Sum
from django.utils.http import urlencode

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.complexity.inputs import load_inputs
from fdss.complexity.models import Score
from fdss.complexity.statements import Stated, normalised, record_statements
from fdss.display.numbers import format_compact, format_ratio
from fdss.errors import InputError
from fdss.forecasts.results import compute_results
from fdss.forecasts.runs import rerun
from fdss.jobs.models import Job
from fdss.jobs.services import batches
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Correction, Cycle, History


@transaction.atomic
def state_for_one(history: History, stated: Stated, *, by: User) -> str:
    """At once. Returns a sentence if the label flipped, which loosens or tightens the rules."""
    cycle = history.cycle
    lock_open_cycle(cycle)
    checked = normalised(stated, cycle.dataset.timeline)
    if statements := record_statements(cycle, {history.series_id: checked}, by=by):
        said = ", ".join(map(str, statements))
        audit.record(by=by, action="knowledge stated", summary=f"{history}: {said}")
    return forecast_again(history, by)


@transaction.atomic
def state_for_many(
    cycle: Cycle, by_series: Mapping[int, Stated], *, by: User
) -> tuple[Job, list[int]]:
    """In the background. The statements must have been `normalised`.

    Returns the job, and the ids of the histories for which something was new.
    """
    lock_open_cycle(cycle)
    said: set[str] = set()
    ids: list[int] = []
    for batch in batches(list(by_series), 5_000):
        statements = record_statements(cycle, {one: by_series[one] for one in batch}, by=by)
        said |= set(map(str, statements))
        changed = cycle.histories.filter(series__in={one.series_id for one in statements})
        ids += changed.values_list("pk", flat=True)
    if not ids:
        raise InputError("Nothing has changed: all of that was stated already.")
    summary = f"{len(ids):,} series in {cycle}: {', '.join(sorted(said)[:20])}"
    audit.record(by=by, action="knowledge stated", summary=summary)
    job = rerun(
        cycle, ids, title=f"Forecasting {len(ids):,} series again", by=by, with_totals=False
    )
    job.result_url += f"?{urlencode({'was': str(system_total(cycle))})}"
    job.save(update_fields=["result_url"])
    return job, ids


@transaction.atomic
def correct_history(history: History, correction: Correction) -> str:
    """Returns a sentence if the label flipped."""
    lock_open_cycle(history.cycle)
    correction.save()
    summary = f"{correction} in {history.cycle}: {correction.get_kind_display().lower()}"
    audit.record(by=correction.by, action="history corrected", summary=summary)
    return forecast_again(history, correction.by)


def system_total(cycle: Cycle) -> float:
    return float(cycle.forecasts.aggregate(sum=Sum("total"))["sum"] or 0)


def effect_in_words(whose: str, before: float, after: float, cycle: Cycle) -> str:
    count, unit = cycle.horizon, cycle.dataset.frequency.unit
    subject = f"{whose} forecast for the next {f'{count} {unit}s' if count > 1 else unit}"
    if format_compact(before) == format_compact(after):
        return f"{subject} stays at {format_compact(after)}."
    share = f" ({format_ratio((after - before) / abs(before), 1, signed=True)})" if before else ""
    return f"{subject} went from {format_compact(before)} to {format_compact(after)}{share}."


def forecast_again(history: History, by: User) -> str:
    before = Score.objects.filter(history=history).first()
    History.objects.filter(pk=history.pk).update(revision=F("revision") + 1)
    results = compute_results(history.cycle, load_inputs(history.cycle, [history.pk]))
    if results.failures:
        raise InputError(f"With that, there is no forecast. {results.failures.popitem()[1]}")
    results.save()
    after = results.forecasts[0].score
    if before is None or before.label == after.label:
        return ""
    old, new = (set(one.worked_out.fired) for one in (before, after))
    causes = [f"“{rule.reason}” no longer applies" for rule in old - new]
    causes += [f"“{rule.reason}” now applies" for rule in new - old]
    flip = (
        f"The label changed from {before.label} to {after.label}, as the score went from "
        f"{before.points} to {after.points}: {'; '.join(sorted(causes)) or after.reason}."
    ).replace(" -", " −")
    audit.record(by=by, action="label changed", summary=f"{history}. {flip}")
    return flip
