"""A manager's choices: what a large change is, and how many false alarms to put up with."""

import math
from dataclasses import asdict, replace

from django.db import transaction
from django.urls import reverse

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.forecasts.models import WatchSetting
from fdss.forecasts.routines import history_ids
from fdss.forecasts.runs import rerun
from fdss.forecasts.watching import watch_in
from fdss.jobs.models import Job
from fdss.jobs.services import add_chunks, start_job
from fdss.review.kinds import LargeChange
from fdss.review.models import Threshold
from fdss.review.promises import latest_backtest, promise_of
from fdss.review.routines.warnings import warning_chunks
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle
from forecasting.large_changes import Watch


@transaction.atomic
def backtest_warnings(cycle: Cycle, watch: Watch, kind: LargeChange, *, by: User) -> Job:
    """If `watch` measures changes in another way, the cycle's warnings are made again first."""
    lock_open_cycle(cycle)
    title, chunks = f"Backtesting the warnings for {cycle.dataset}", warning_chunks(cycle, watch)
    before = watch_in(cycle)
    if watch != before:
        WatchSetting.objects.create(cycle=cycle, **asdict(watch))
        said = f"{watch.definition}, {watch.large} deviations, rule {watch.rule}"
        said += ", net of the season" * watch.net_of_season
        said += ", returns to normal apart" * watch.returns_apart
        audit.record(by=by, action="large change defined", summary=f"{cycle}: {said}")
    if replace(watch, returns_apart=before.returns_apart) == before:
        job = start_job(title=title, by=by, chunks=chunks)
    else:
        job = rerun(cycle, history_ids(cycle), title=title, by=by)
        add_chunks(job, chunks)
    job.result_url = reverse("review:threshold", args=[cycle.pk, kind.name])
    job.save(update_fields=["result_url"])
    return job


def threshold_for_rate(cycle: Cycle, kind: LargeChange, false_alarms: float) -> float:
    if promise := promise_of(latest_backtest(cycle), kind):
        return promise.earlier.threshold_for(false_alarms)
    raise InputError("A false-alarm rate needs a backtest with enough large changes in it.")


def threshold_for_count(cycle: Cycle, kind: LargeChange, count: int) -> float:
    worst = list(kind.beyond(cycle, -math.inf).values_list(kind.column, flat=True)[:count])
    if not worst:
        raise InputError("No series can be listed: each is too short, too even or set apart.")
    return float(worst[-1])


@transaction.atomic
def set_threshold(cycle: Cycle, kind: LargeChange, value: float, *, by: User) -> None:
    lock_open_cycle(cycle)
    watch = asdict(watch_in(cycle))
    Threshold.objects.create(cycle=cycle, kind=kind.name, watch=watch, value=value)
    summary = f"{cycle} ({kind.title.lower()}): {value:.2f} times the usual change"
    audit.record(by=by, action="threshold set", summary=summary)
