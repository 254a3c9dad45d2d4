"""Starting, extending, cancelling and resuming jobs."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Min, Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone

from fdss.accounts.models import User
from fdss.jobs.models import Chunk, Job
from fdss.jobs.rights import may_see
from fdss.jobs.routines import ROUTINES
from fdss.jobs.runner import advance

T = TypeVar("T")


@transaction.atomic
def start_job(*, title: str, by: User, chunks: Iterable[Chunk], result_url: str = "") -> Job:
    job = Job.objects.create(title=title, started_by=by, result_url=result_url)
    add_chunks(job, chunks)
    transaction.on_commit(partial(advance, job.pk))
    return job


def jobs_of(user: User) -> QuerySet[Job]:
    return Job.objects.all() if user.is_admin else Job.objects.filter(started_by=user)


def job_for(user: User, job_id: int) -> Job:
    """To someone who has left its dataset, it does not exist."""
    job = get_object_or_404(jobs_of(user), pk=job_id)
    if not may_see(user, job):
        raise Http404
    return job


def add_chunks(job: Job, chunks: Iterable[Chunk]) -> None:
    """Also for a routine's `save`, once it knows what the next stage has to do."""
    chunks = list(chunks)
    for chunk in chunks:
        chunk.job = job
    Chunk.objects.bulk_create(chunks)


def batches(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def outputs(job: Job, **which: object) -> Iterator[Any]:
    """What the chunks of an earlier `stage` or `routine` returned, in their order."""
    done = job.chunks.filter(**which, state=Chunk.State.DONE).order_by("pk")
    return done.values_list("output", flat=True).iterator(chunk_size=10)


def cancel_job(job: Job) -> None:
    """Chunks that are done stay done."""
    Job.objects.filter(pk=job.pk, state=Job.State.RUNNING).update(
        state=Job.State.CANCELLED, ended_at=timezone.now()
    )


@transaction.atomic
def resume_job(job: Job) -> None:
    """Run again whatever was cancelled or failed, and then the later stages, which built on it."""
    ended = Job.objects.filter(pk=job.pk).exclude(state=Job.State.RUNNING)
    if ended.update(state=Job.State.RUNNING, ended_at=None):
        _to_redo(job).update(
            state=Chunk.State.WAITING, attempts=0, sent_at=None, error="", failures=None
        )
        transaction.on_commit(partial(advance, job.pk))


def _to_redo(job: Job) -> QuerySet[Chunk]:
    unfinished = ~Q(state=Chunk.State.DONE)
    first = job.chunks.filter(unfinished).aggregate(stage=Min("stage"))["stage"]
    if first is None:
        return job.chunks.none()
    later = Q(stage__gt=first, routine__in=[name for name in ROUTINES if ROUTINES[name].repeats])
    # 0.1.0 cleared the outputs even of a job with failed chunks.
    cleared = Q(
        output__isnull=True, routine__in=[name for name in ROUTINES if ROUTINES[name].reports]
    )
    return job.chunks.filter(unfinished | later | cleared)
