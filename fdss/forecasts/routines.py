"""The routines of a run: store the history, score and forecast it, backtest the methods."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from django.db.models import F

from fdss.complexity.inputs import Unsaved, load_inputs
from fdss.complexity.labelling import learn_labelling
from fdss.complexity.lessons import learn_effects, store_lesson
from fdss.complexity.models import Labelling, LentSeason
from fdss.complexity.rule_sets import version_for
from fdss.complexity.seasons import seasons_of
from fdss.errors import InputError
from fdss.events.samples import plan_sample
from fdss.forecasts.benchmarks import QUICK_METHODS, added, tally
from fdss.forecasts.models import Benchmark
from fdss.forecasts.results import compute_results
from fdss.forecasts.totalling.stage import Totalling
from fdss.forecasts.watching import start_watching
from fdss.jobs.models import Chunk, Job
from fdss.jobs.routines import Failures, Outcome, routine
from fdss.jobs.services import add_chunks, batches, outputs
from fdss.jobs.storable import storable
from fdss.series.cycles import lock_open_cycle
from fdss.series.datasets import create_dataset
from fdss.series.holidays import first_holiday_settings
from fdss.series.levels import attribute_among, hierarchy_among
from fdss.series.models import Adding, Cycle, Dataset, History, Series, Upload
from fdss.series.samples import SAMPLES
from fdss.series.uploads import read_upload
from fdss.tables.options import ReadOptions
from fdss.tables.reading import SeriesData
from fdss.totals.ledger import forget_sums
from scoring.adaptive import DEFAULT_FROM
from scoring.scale import sample_of

SERIES_IN_A_CHUNK = 250
SAMPLED_SERIES, SAMPLED_ORIGINS = 200, 3
LEARNING, FORECASTING, TOTALLING, BACKTESTING, SUMMING_UP = range(5)


@routine("run.store-upload", "Storing the history", acts=True)
def store_upload(
    job: Job,
    *,
    upload_id: int,
    options: dict[str, Any],
    name: str,
    horizon: int,
    rules: str = "",
    estimate: str = "mean",
    borrows: bool = True,
    adding: str = Adding.BOTTOM_UP,
    hierarchy: str = "",
    price_attribute: str = "",
    currency: str = "",
    holidays: str = "",
    holidays_by: str = "",
) -> Outcome:
    upload = Upload.objects.filter(pk=upload_id).first()
    if upload is None:
        raise InputError("The uploaded file has been discarded. Upload it again.")
    reading = read_upload(upload, ReadOptions.from_json(options))
    dataset = Dataset(
        name=name,
        horizon=horizon,
        calendar=reading.timeline.to_json(),
        season_length=reading.season_length,
        read_options=options,
        estimate=estimate,
        borrows=borrows,
        adding=adding,
        dimensions=hierarchy_among(hierarchy, reading.series).dimensions,
        price_attribute=attribute_among(price_attribute, reading.series),
        currency=currency,
        **first_holiday_settings(reading.timeline, reading.series, holidays, holidays_by),
        adapts=rules == "adaptive" if rules else len(reading.series) >= DEFAULT_FROM,
        precedent=reading.precedent.to_json(),
    )

    def save() -> None:
        _open_dataset(job, dataset, reading.series)
        Upload.objects.filter(pk=upload_id).update(dataset=dataset, is_stored=True)

    return Outcome(save)


@routine("run.store-sample", "Storing the history", acts=True)
def store_sample(job: Job, *, name: str) -> Outcome:
    sample = SAMPLES[name]
    histories = sample.histories()
    calendar = sample.timeline.to_json()
    dataset = Dataset(
        name=sample.title,
        horizon=sample.horizon,
        calendar=calendar,
        sample=name,
        adapts=len(histories) >= DEFAULT_FROM,
        credit=sample.credit,
        nominal_dates=sample.nominal_dates,
        **sample.settings,
    )
    return Outcome(partial(_open_dataset, job, dataset, histories))


def _open_dataset(job: Job, dataset: Dataset, histories: Sequence[SeriesData]) -> None:
    cycle = create_dataset(dataset, histories, by=job.started_by)
    start_watching(cycle)
    plan_sample(cycle, by=job.started_by)
    continue_with_run(job, cycle)


def continue_with_run(job: Job, cycle: Cycle) -> None:
    """Extend the job that has just opened a cycle with that cycle's first run."""
    version_for(
        cycle.dataset
    )  # Stored now, or each of the first workers would store a copy of its own.
    ids = history_ids(cycle)
    sample = sample_of(ids, SAMPLED_SERIES)
    horizon = min(cycle.horizon, cycle.dataset.frequency.usual_horizon)
    add_chunks(job, [learn.chunk(stage=LEARNING, cycle_id=cycle.pk), *forecast_chunks(cycle, ids)])
    add_chunks(job, [total_up.chunk(stage=TOTALLING, cycle_id=cycle.pk)])
    add_chunks(job, benchmark_chunks(cycle, sample, horizon, SAMPLED_ORIGINS, QUICK_METHODS))
    Cycle.objects.filter(pk=cycle.pk).update(run=job)
    Job.objects.filter(pk=job.pk).update(result_url=cycle.get_absolute_url())


def history_ids(cycle: Cycle) -> list[int]:
    return list(cycle.histories.order_by("pk").values_list("pk", flat=True))


def forecast_chunks(cycle: Cycle, ids: Sequence[int]) -> list[Chunk]:
    return [
        forecast.chunk(stage=FORECASTING, cycle_id=cycle.pk, ids=batch)
        for batch in batches(ids, SERIES_IN_A_CHUNK)
    ]


def chunks_to_forecast_again(
    cycle: Cycle, ids: Sequence[int], *, with_totals: bool = True
) -> list[Chunk]:
    """With the cycle locked. What an earlier run is still working out for these is then void.

    Without totals the series keep their pulls, and no other series moves.
    """
    for batch in batches(ids, 10_000):
        History.objects.filter(pk__in=batch).update(revision=F("revision") + 1)
    learned = Labelling.objects.filter(cycle=cycle, version=version_for(cycle.dataset))
    is_learned = 2 * len(ids) < cycle.size and learned.exists()
    learning = [] if is_learned else [learn.chunk(stage=LEARNING, cycle_id=cycle.pk)]
    if with_totals:
        forget_sums(cycle)
    totalling = [total_up.chunk(stage=TOTALLING, cycle_id=cycle.pk)] * with_totals
    return learning + forecast_chunks(cycle, ids) + totalling


def benchmark_chunks(
    cycle: Cycle, ids: Sequence[int], horizon: int, origins: int, methods: list[str]
) -> list[Chunk]:
    shared = {"cycle_id": cycle.pk, "horizon": horizon, "origins": origins}
    size = SERIES_IN_A_CHUNK if methods == QUICK_METHODS else 5
    parts = [
        backtest.chunk(stage=BACKTESTING, ids=batch, methods=methods, **shared)
        for batch in batches(ids, size)
    ]
    return [*parts, sum_up.chunk(stage=SUMMING_UP, **shared)]


def keys_in(arguments: dict[str, Any]) -> list[str]:
    series = Series.objects.filter(histories__in=arguments["ids"]).order_by("pk")
    return list(series.values_list("key", flat=True))


@routine("run.learn", "Comparing the series with each other")
def learn(job: Job, *, cycle_id: int) -> Outcome:
    cycle = cycle_with(cycle_id)
    ids = history_ids(cycle)
    effects = learn_effects(cycle, ids)
    seasons = seasons_of(cycle, ids, effects)
    learned = learn_labelling(cycle, ids, Unsaved(seasons, effects))

    def save() -> None:
        lock_open_cycle(cycle)
        Labelling.objects.filter(cycle=cycle).delete()
        learned.save()
        LentSeason.objects.filter(cycle=cycle).delete()
        LentSeason.objects.bulk_create(seasons, batch_size=500)
        store_lesson(cycle, effects)

    return Outcome(save)


@routine("run.forecast", "Scoring and forecasting", keys=keys_in, splits="ids")
def forecast(job: Job, *, cycle_id: int, ids: list[int]) -> Outcome:
    cycle = cycle_with(cycle_id)
    results = compute_results(cycle, load_inputs(cycle, ids))
    return Outcome(results.save, failures=results.failures)


@routine("run.total", "Adding the series up")
def total_up(job: Job, *, cycle_id: int, may_pull: bool = True) -> Outcome:
    cycle = cycle_with(cycle_id)
    reconciles = may_pull and cycle.is_open and cycle.dataset.reconciles
    return Outcome(Totalling.of(cycle, reconciles=reconciles).save)


@routine("benchmark.backtest", "Backtesting the methods", keys=keys_in, splits="ids", reports=True)
def backtest(job: Job, *, cycle_id: int, ids: list[int], **settings: Any) -> Outcome:
    cycle, failures, parts = cycle_with(cycle_id), Failures(), []
    labels = dict(cycle.forecasts.filter(pk__in=ids).values_list("pk", "label"))
    for inputs in load_inputs(cycle, list(labels)):
        with failures.catch(inputs.history.series.key):
            parts.append({labels[inputs.history.pk]: storable(tally(inputs, **settings))})
    return Outcome(output=added(parts), failures=failures)


@routine("benchmark.sum-up", "Backtesting the methods")
def sum_up(job: Job, *, cycle_id: int, horizon: int, origins: int) -> Outcome:
    tallies = added(outputs(job, routine=backtest.name))
    benchmark = Benchmark(
        cycle=cycle_with(cycle_id), horizon=horizon, origins=origins, tallies=tallies
    )
    return Outcome(benchmark.save)


def cycle_with(cycle_id: int) -> Cycle:
    cycles = Cycle.objects.filter(dataset__deleted_at=None).select_related("dataset")
    if cycle := cycles.filter(pk=cycle_id).first():
        return cycle
    raise InputError("The dataset has been deleted.")
