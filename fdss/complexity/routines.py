"""The job behind a study."""

from math import ceil

from django.db import transaction

from fdss.accounts.models import User
from fdss.complexity.findings import findings_of
from fdss.complexity.models import RuleSetVersion, Study
from fdss.complexity.rule_sets import version_for
from fdss.complexity.studies import Case, case_of, scales_of, subjects_of
from fdss.jobs.models import Job
from fdss.jobs.routines import Failures, Outcome, routine
from fdss.jobs.services import batches, outputs, start_job
from fdss.jobs.storable import storable
from fdss.series.models import Dataset
from scoring.scale import Scale, sample_of
from scoring.validation import NEEDED_METHODS

SERIES_IN_A_CHUNK = 500
MOST_BACKTESTED = 5_000


@transaction.atomic
def start_study(kind: str, version: RuleSetVersion, source: Dataset | str, *, by: User) -> Job:
    dataset = source if isinstance(source, Dataset) else None
    study = Study.objects.create(
        kind=kind,
        version=version,
        baseline=version_for(dataset),
        cycle=dataset.latest_cycle if dataset else None,
        competition="" if dataset else str(source),
    )
    ids = (
        list(study.cycle.histories.order_by("pk").values_list("pk", flat=True))
        if study.cycle
        else []
    )
    shared = {"study_id": study.pk, "backtest_every": max(ceil(len(ids) / MOST_BACKTESTED), 1)}
    parts = list(batches(ids, SERIES_IN_A_CHUNK)) or [[]]
    chunks = [examine.chunk(stage=1, history_ids=batch, **shared) for batch in parts]
    chunks.append(conclude.chunk(stage=2, study_id=study.pk, cycle_id=study.cycle_id))
    if version.rule_set.needs_a_scale or study.baseline.rule_set.needs_a_scale:
        chunks.insert(0, measure.chunk(study_id=study.pk, history_ids=sample_of(ids)))
    study.job = start_job(
        title=str(study), by=by, chunks=chunks, result_url=study.get_absolute_url()
    )
    study.save()
    return study.job


@routine("study.measure", "Comparing the series with each other", reports=True)
def measure(job: Job, *, study_id: int, history_ids: list[int]) -> Outcome:
    study = Study.objects.get(pk=study_id)
    scales = scales_of(study, list(subjects_of(study, history_ids, (), 1, Failures())))
    return Outcome(output=[scale and scale.to_json() for scale in scales])


@routine("study.examine", "Scoring and backtesting the series", splits="history_ids", reports=True)
def examine(job: Job, *, study_id: int, history_ids: list[int], backtest_every: int) -> Outcome:
    study, failures, cases = Study.objects.get(pk=study_id), Failures(), []
    measured = next(outputs(job, routine=measure.name), None) or [None] * 4
    scales = [Scale.from_json(one) if one else None for one in measured]
    for subject in subjects_of(study, history_ids, NEEDED_METHODS, backtest_every, failures):
        with failures.catch(subject.key):
            cases.append(storable(vars(case_of(study, subject, scales))))
    return Outcome(output=cases, failures=failures)


@routine("study.conclude", "Comparing the errors")
def conclude(job: Job, *, study_id: int, cycle_id: int | None = None) -> Outcome:
    """`cycle_id` tells whose job this is, when that dataset is deleted."""
    study = Study.objects.get(pk=study_id)
    study.result = findings_of(
        study, [Case(**one) for part in outputs(job, routine=examine.name) for one in part]
    )
    return Outcome(save=lambda: study.save(update_fields=["result"]))
