"""Starting the jobs that score and forecast."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet
from django.urls import reverse

from fdss.accounts.models import User
from fdss.complexity.models import RuleSetVersion
from fdss.complexity.rule_sets import record_activation
from fdss.errors import InputError
from fdss.events.calendar import Calendars
from fdss.forecasts import routines
from fdss.forecasts.benchmarks import QUICK_METHODS
from fdss.forecasts.totalling.stage import Totalling
from fdss.jobs.models import Chunk, Job
from fdss.jobs.services import start_job
from fdss.series.cycles import ThinnedError, lock_cycle, lock_open_cycle
from fdss.series.datasets import change_dataset
from fdss.series.models import Cycle, Dataset, History, Upload
from fdss.series.samples import SAMPLES
from fdss.series.uploads import confirm_once
from fdss.tables.options import ReadOptions
from fdss.totals.ledger import forget_sums
from fdss.totals.models import Ledger
from fdss.totals.price_lists import PriceList
from forecasting.methods.catalogue import METHODS

ADDED_UP_AT_ONCE = 1_000  # Series. More take a job.


def confirm_upload(
    upload: Upload,
    options: ReadOptions,
    *,
    name: str,
    horizon: int,
    rules: str = "",
    **settings: Any,
) -> Job:
    """`rules` is `paper` or `adaptive`. Without it, the number of series decides.

    `settings` are `estimate`, `borrows`, `adding`, `hierarchy`, `price_attribute`, `currency`,
    `holidays` and `holidays_by`.
    """

    def start() -> Job:
        if upload.dataset_id:
            raise InputError(
                f"This file was uploaded to add to {upload.dataset}. Confirm it there."
            )
        chunk = routines.store_upload.chunk(
            upload_id=upload.pk,
            options=options.to_json(),
            name=name,
            horizon=horizon,
            rules=rules,
            **settings,
        )
        title, back = f"Forecasting {name}", upload.get_absolute_url()
        return start_job(title=title, by=upload.by, chunks=[chunk], result_url=back)

    return confirm_once(upload, start)


def add_sample(name: str, *, by: User) -> Job:
    chunks = [routines.store_sample.chunk(name=name)]
    return start_job(title=f"Forecasting {SAMPLES[name].title}", by=by, chunks=chunks)


@transaction.atomic
def rerun(
    cycle: Cycle, ids: Sequence[int], *, title: str, by: User, with_totals: bool = True
) -> Job:
    """Score and forecast these histories again. Adjustments are not touched."""
    lock_open_cycle(cycle)
    chunks = routines.chunks_to_forecast_again(cycle, ids, with_totals=with_totals)
    cycle.run = start_job(title=title, by=by, chunks=chunks, result_url=cycle.get_absolute_url())
    cycle.save(update_fields=["run"])
    return cycle.run


def is_running_in(cycle: Cycle, *routine_names: str) -> bool:
    """Whether any job that is going has such a routine for this cycle, not only its latest run."""
    going = Chunk.objects.filter(job__in=Job.objects.filter(state=Job.State.RUNNING))
    return going.filter(routine__in=routine_names, arguments__cycle_id=cycle.pk).exists()


def unforecast_in(cycle: Cycle) -> QuerySet[History]:
    """Those with no forecast, or with one from before their inputs last changed."""
    return cycle.histories.exclude(forecast__revision=F("revision")).order_by("pk")


@transaction.atomic
def change_settings(dataset: Dataset, settings: dict[str, Any], *, by: User) -> Job | None:
    """Returns the job that forecasts the open cycle again, if one is needed."""
    cycle, before, summed = (
        dataset.latest_cycle,
        _forecast_settings(dataset),
        _sum_settings(dataset),
    )
    change_dataset(dataset, **settings, by=by)
    if cycle.is_open and before != _forecast_settings(dataset):
        return rerun(
            cycle, routines.history_ids(cycle), title=f"Forecasting {dataset} again", by=by
        )
    return add_up_again(cycle, by=by) if summed != _sum_settings(dataset) else None


def _forecast_settings(dataset: Dataset) -> tuple[object, ...]:
    pulled_by = dataset.reconciles and dataset.hierarchy
    return dataset.whole_units, dataset.estimate, dataset.borrows, pulled_by, Calendars.of(dataset)


def _sum_settings(dataset: Dataset) -> tuple[object, ...]:
    return dataset.hierarchy, dataset.price_attribute


@transaction.atomic
def add_up_again(cycle: Cycle, *, by: User) -> Job:
    """No forecast changes."""
    lock_cycle(cycle)
    forget_sums(cycle)
    chunk = routines.total_up.chunk(cycle_id=cycle.pk, may_pull=False)
    return start_job(
        title=f"Adding up {cycle}",
        by=by,
        chunks=[chunk],
        result_url=cycle.dataset.get_absolute_url(),
    )


@transaction.atomic
def import_prices(cycle: Cycle, prices: PriceList, *, name: str, by: User) -> Job:
    lock_cycle(cycle)
    prices.store(cycle, name=name, by=by)
    return add_up_again(cycle, by=by)


def job_adding_up(cycle: Cycle) -> Job | None:
    going = Job.objects.filter(state=Job.State.RUNNING)
    return going.filter(
        chunks__routine=routines.total_up.name, chunks__arguments__cycle_id=cycle.pk
    ).first()


def ledger_of(cycle: Cycle, *, by: User) -> Ledger | None:
    """None while the totals are being worked out. A cycle that lacks them gets them here."""
    ledgers = Ledger.objects.filter(cycle=cycle)
    if (ledger := ledgers.first()) or is_running_in(cycle, routines.total_up.name):
        return ledger or ledgers.first()
    if cycle.thinned_at:
        raise ThinnedError(cycle)
    if cycle.size > ADDED_UP_AT_ONCE:
        add_up_again(cycle, by=by)
        return None
    totalling = Totalling.of(cycle, reconciles=False)
    with transaction.atomic():
        totalling.save()
    return ledgers.get()


@transaction.atomic
def activate(version: RuleSetVersion | None, dataset: Dataset | None, *, by: User) -> list[Job]:
    """Open cycles are scored again in the background. Published ones keep their version."""
    datasets = record_activation(version, dataset, by=by)
    return [
        rerun(cycle, routines.history_ids(cycle), title=f"Scoring {cycle.dataset} again", by=by)
        for cycle in Cycle.objects.filter(dataset__in=datasets, published_at=None)
    ]


def start_benchmark(cycle: Cycle, *, horizon: int, origins: int, with_arima: bool, by: User) -> Job:
    methods = list(METHODS) if with_arima else QUICK_METHODS
    return start_job(
        title=f"Backtesting {cycle.dataset}",
        by=by,
        chunks=routines.benchmark_chunks(
            cycle, routines.history_ids(cycle), horizon, origins, methods
        ),
        result_url=reverse("forecasts:benchmark", args=[cycle.pk]),
    )
