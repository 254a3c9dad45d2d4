"""The job behind a study."""

from math import ceil

from django.db import transaction

from fdss.accounts.models import User
from fdss.complexity.findings import findings_of
from fdss.complexity.models import RuleSetVersion, Study
from fdss.complexity.rule_sets import version_for
from fdss.complexity.studies import Case, cases_in_competition, cases_in_dataset
from fdss.jobs.models import Job
from fdss.jobs.services import batches, outputs, start_job
from fdss.jobs.steps import Failures, Outcome, step
from fdss.series.models import Dataset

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
    if study.cycle:
        ids = list(study.cycle.histories.order_by("pk").values_list("pk", flat=True))
        every = ceil(len(ids) / MOST_BACKTESTED)
        chunks = [
            examine.chunk(study_id=study.pk, history_ids=batch, backtest_every=every)
            for batch in batches(ids, SERIES_IN_A_CHUNK)
        ]
    else:
        chunks = [examine.chunk(study_id=study.pk, history_ids=[], backtest_every=1)]
    chunks.append(conclude.chunk(stage=1, study_id=study.pk))
    study.job = start_job(
        title=str(study), by=by, chunks=chunks, result_url=study.get_absolute_url()
    )
    study.save()
    return study.job


@step("study.examine", "Scoring and backtesting the series")
def examine(job: Job, *, study_id: int, history_ids: list[int], backtest_every: int) -> Outcome:
    study, failures = Study.objects.get(pk=study_id), Failures()
    if study.cycle:
        cases = cases_in_dataset(
            study, history_ids, backtest_every=backtest_every, failures=failures
        )
    else:
        cases = cases_in_competition(study)
    return Outcome(output=[vars(case) for case in cases], failures=failures)


@step("study.conclude", "Comparing the errors")
def conclude(job: Job, *, study_id: int) -> Outcome:
    study = Study.objects.get(pk=study_id)
    study.result = findings_of(
        study, [Case(**one) for part in outputs(job, stage=0) for one in part]
    )
    return Outcome(save=lambda: study.save(update_fields=["result"]))
