"""The job that backtests reconciling. At each origin it learns, forecasts and reconciles anew."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from django.urls import reverse

from fdss.accounts.models import User
from fdss.forecasts.level_benchmarks import from_json, origins_in, to_json
from fdss.forecasts.models import LevelBenchmark
from fdss.forecasts.routines import SERIES_IN_A_CHUNK, cycle_with, history_ids, keys_in
from fdss.forecasts.totalling.past import Past
from fdss.jobs.models import Chunk, Job
from fdss.jobs.routines import Failures, Outcome, Routine, routine
from fdss.jobs.services import batches, outputs, start_job
from fdss.series.models import Cycle

LEARNING, FORECASTING, RECONCILING, SUMMING_UP = range(4)


def start_level_benchmark(cycle: Cycle, *, horizon: int, origins: int, by: User) -> Job:
    chunks: list[Chunk] = []
    ids, shared = history_ids(cycle), {"cycle_id": cycle.pk, "horizon": horizon}
    for origin in origins_in(cycle, horizon=horizon, origins=origins):
        chunks.append(learn.chunk(stage=LEARNING, origin=origin, **shared))
        for batch in batches(ids, SERIES_IN_A_CHUNK):
            chunks.append(forecast.chunk(stage=FORECASTING, origin=origin, ids=batch, **shared))
        chunks.append(reconcile.chunk(stage=RECONCILING, origin=origin, **shared))
    return start_job(
        title=f"Backtesting the levels of {cycle.dataset}",
        by=by,
        chunks=[*chunks, sum_up.chunk(stage=SUMMING_UP, **shared)],
        result_url=reverse("forecasts:benchmark", args=[cycle.pk]) + "#levels",
    )


@routine("levels.learn", "Comparing the series with each other", reports=True)
def learn(job: Job, *, cycle_id: int, origin: int, horizon: int) -> Outcome:
    cycle = cycle_with(cycle_id)
    return Outcome(output=Past.of(cycle, origin, horizon).learn(history_ids(cycle)))


@routine("levels.forecast", "Forecasting the past", keys=keys_in, splits="ids", reports=True)
def forecast(job: Job, *, cycle_id: int, origin: int, horizon: int, ids: list[int]) -> Outcome:
    past = Past.of(cycle_with(cycle_id), origin, horizon, _rows(job, learn, origin))
    failures = Failures()
    return Outcome(output=past.forecast(ids, failures), failures=failures)


@routine("levels.reconcile", "Reconciling the past", reports=True)
def reconcile(job: Job, *, cycle_id: int, origin: int, horizon: int) -> Outcome:
    past = Past.of(cycle_with(cycle_id), origin, horizon, _rows(job, learn, origin))
    return Outcome(output=to_json(past.tally(_rows(job, forecast, origin))))


@routine("levels.sum-up", "Reconciling the past")
def sum_up(job: Job, *, cycle_id: int, horizon: int) -> Outcome:
    cycle, origins = cycle_with(cycle_id), list(outputs(job, routine=reconcile.name))
    benchmark = LevelBenchmark(
        cycle=cycle,
        horizon=horizon,
        origins=len(origins),
        dimensions=cycle.dataset.dimensions,
        tallies=to_json(from_json(origins)),
    )
    return Outcome(benchmark.save)


def _rows(job: Job, earlier: Routine, origin: int) -> Iterator[Any]:
    return chain.from_iterable(outputs(job, routine=earlier.name, arguments__origin=origin))
