"""How far a job has come, counted from its rows."""

from dataclasses import dataclass

from django.db.models import Count, Q

from fdss.jobs.models import Chunk, Job
from fdss.jobs.steps import STEPS


@dataclass(frozen=True)
class Progress:
    job: Job
    total: int
    settled: int
    activity: str
    errors: list[str]
    failures: dict[str, str]

    @property
    def is_clean(self) -> bool:
        return self.job.state == Job.State.DONE and not self.errors and not self.failures

    @property
    def first_failures(self) -> list[tuple[str, str]]:
        return list(self.failures.items())[:200]

    @property
    def can_resume(self) -> bool:
        return not self.job.is_running and (self.settled < self.total or bool(self.errors))


def progress_of(job: Job) -> Progress:
    chunks = job.chunks.order_by("stage", "pk")
    counts = chunks.aggregate(
        total=Count("pk"), settled=Count("pk", filter=~Q(state__in=Chunk.UNSETTLED))
    )
    current = chunks.filter(state__in=Chunk.UNSETTLED).values_list("step", "attempts").first()
    troubled = chunks.filter(Q(state=Chunk.State.FAILED) | Q(failures__isnull=False))
    troubles = list(troubled.values_list("error", "failures"))
    if current is None:
        activity = "Finishing"
    elif counts["settled"] or current[1]:
        activity = STEPS[current[0]].activity
    else:
        activity = "Waiting for a worker"
    return Progress(
        job,
        **counts,
        activity=activity,
        errors=list(dict.fromkeys(error for error, _ in troubles if error)),
        failures={key: why for _, failures in troubles for key, why in (failures or {}).items()},
    )
