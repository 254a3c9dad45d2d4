"""How far a job has come, counted from its rows."""

from dataclasses import dataclass

from django.db.models import Count, Q, QuerySet

from fdss.jobs.models import Chunk, Job
from fdss.jobs.routines import ROUTINES, is_optional


@dataclass(frozen=True)
class Progress:
    job: Job
    total: int
    settled: int
    activity: str
    errors: list[str]
    failures: dict[str, str]
    is_whole: bool  # It is done, but perhaps for an optional routine.

    @property
    def is_clean(self) -> bool:
        return self.job.state == Job.State.DONE and not self.errors and not self.failures

    @property
    def first_failures(self) -> list[tuple[str, str]]:
        return list(self.failures.items())[:1_000]

    @property
    def can_resume(self) -> bool:
        return not self.job.is_running and (self.settled < self.total or bool(self.errors))


def progress_of(job: Job) -> Progress:
    chunks = job.chunks.order_by("stage", "pk")
    counts = chunks.aggregate(
        total=Count("pk"), settled=Count("pk", filter=~Q(state__in=Chunk.UNSETTLED))
    )
    current = chunks.filter(state__in=Chunk.UNSETTLED).values_list("routine", "attempts").first()
    troubled = chunks.filter(Q(state=Chunk.State.FAILED) | Q(failures__isnull=False))
    troubles = list(troubled.defer("output"))
    if current is None:
        activity = "Finishing"
    elif counts["settled"] or current[1]:
        activity = ROUTINES[current[0]].activity
    else:
        activity = "Waiting for a worker"
    return Progress(
        job,
        **counts,
        activity=activity,
        is_whole=job.state == Job.State.DONE and all(is_optional(one.routine) for one in troubles),
        errors=list(dict.fromkeys(chunk.error for chunk in troubles if chunk.error)),
        failures={key: why for chunk in troubles for key, why in _failures(chunk).items()},
    )


def _failures(chunk: Chunk) -> dict[str, str]:
    keys = ROUTINES[chunk.routine].keys
    if chunk.state == Chunk.State.FAILED and keys:
        return dict.fromkeys(keys(chunk.arguments), chunk.error)
    return dict(chunk.failures or {})


def with_progress(jobs: QuerySet[Job]) -> QuerySet[Job]:
    """For a list: each job's `total`, `settled` and `troubled` chunks, in one query.

    `warnings` are those of the troubled ones that are optional.
    """
    is_troubled = Q(chunks__state=Chunk.State.FAILED) | Q(chunks__failures__isnull=False)
    is_spared = Q(chunks__routine__in=list(filter(is_optional, ROUTINES)))
    return jobs.annotate(
        total=Count("chunks"),
        settled=Count("chunks", filter=Q(chunks__state__in=(Chunk.State.DONE, Chunk.State.FAILED))),
        troubled=Count("chunks", filter=is_troubled),
        warnings=Count("chunks", filter=is_troubled & is_spared),
    ).order_by("-pk")
