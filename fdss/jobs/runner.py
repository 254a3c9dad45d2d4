"""Running a chunk and moving its job on. Every change of state is a guarded UPDATE."""

import logging
import time

from celery.exceptions import SoftTimeLimitExceeded
from django.conf import settings
from django.db import transaction
from django.db.models import F, Min, QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError

from fdss.celery import app
from fdss.errors import InputError
from fdss.jobs import threads
from fdss.jobs.models import Chunk, Job
from fdss.jobs.retrying import retry_or_fail, split_or_retry
from fdss.jobs.rights import check_may_act
from fdss.jobs.routines import ROUTINES, is_optional

logger = logging.getLogger(__name__)


def run_chunk(chunk_id: int) -> None:
    """Safe to call twice, or from two workers at once: one call claims the chunk."""
    chunk = Chunk.objects.select_related("job").filter(pk=chunk_id).first()
    if chunk is None or not chunk.job.is_running:
        return
    claimed = Chunk.objects.filter(
        pk=chunk_id, state=Chunk.State.WAITING, attempts=chunk.attempts
    ).update(state=Chunk.State.RUNNING, attempts=F("attempts") + 1, started_at=timezone.now())
    if not claimed:
        return
    # Empty once the sweep has given the chunk to someone else.
    ours = Chunk.objects.filter(pk=chunk_id, state=Chunk.State.RUNNING, attempts=chunk.attempts + 1)
    about, began = {"job": chunk.job_id, "chunk": chunk_id, "step": chunk.routine}, time.monotonic()
    try:
        check_may_act(chunk)
        outcome = ROUTINES[chunk.routine].run(chunk.job, **chunk.arguments)
        with transaction.atomic():
            if ours.filter(job__state=Job.State.RUNNING).update(
                state=Chunk.State.DONE, output=outcome.output, failures=outcome.failures or None
            ):
                check_may_act(chunk)
                outcome.save()
        logger.info("Chunk done", extra=about | {"seconds": round(time.monotonic() - began, 3)})
    except InputError as error:
        ours.update(state=Chunk.State.FAILED, error=str(error))
    except SoftTimeLimitExceeded:
        logger.warning("Chunk ran out of time", extra=about)
        split_or_retry(
            ours, error=f"This part takes longer than the {settings.CHUNK_SECONDS} seconds allowed."
        )
    except MemoryError:
        logger.warning("Chunk ran out of memory", extra=about)
        split_or_retry(ours, error="This part needs more memory than the worker has.")
    except Exception as error:
        logger.exception("Chunk failed", extra=about)
        retry_or_fail(ours, error=f"{type(error).__name__}: {error}")
    advance(chunk.job_id)


def recover_chunk(chunk_id: int) -> None:
    """Its process is known to have died, so there is no need to wait for the sweep."""
    lost = Chunk.objects.filter(pk=chunk_id, state=Chunk.State.RUNNING)
    if job_id := lost.values_list("job_id", flat=True).first():
        split_or_retry(lost)
        advance(job_id)


def advance(job_id: int) -> None:
    """Send the unsent chunks of the job's current stage, or end the job."""
    chunks = Chunk.objects.filter(job_id=job_id)
    stage = chunks.filter(state__in=Chunk.UNSETTLED).aggregate(first=Min("stage"))["first"]
    if _a_whole_stage_failed(chunks):
        _end(job_id, Job.State.FAILED)
    elif stage is None:
        _end(job_id, Job.State.DONE)
        if not chunks.filter(state=Chunk.State.FAILED).exists():  # Or a retry will read them.
            chunks.filter(output__isnull=False).update(output=None)
    else:
        _send(chunks.filter(stage=stage, state=Chunk.State.WAITING, sent_at=None))


def _a_whole_stage_failed(chunks: QuerySet[Chunk]) -> bool:
    alive = chunks.exclude(state=Chunk.State.FAILED).values("stage")
    failed = chunks.filter(state=Chunk.State.FAILED).exclude(stage__in=alive)
    routines = set(failed.values_list("routine", flat=True))
    return bool(routines) and not (all(map(is_optional, routines)) and alive.exists())


def _end(job_id: int, state: Job.State) -> None:
    Job.objects.filter(pk=job_id, state=Job.State.RUNNING).update(
        state=state, ended_at=timezone.now()
    )


def _send(chunks: QuerySet[Chunk]) -> None:
    ids = list(
        chunks.filter(job__state=Job.State.RUNNING).order_by("pk").values_list("pk", flat=True)
    )
    if not ids:
        return
    Chunk.objects.filter(pk__in=ids).update(sent_at=timezone.now())
    try:
        for chunk_id in ids:
            if settings.REDIS_URL:
                app.send_task("fdss.run_chunk", [chunk_id])
            else:
                threads.submit(run_chunk, chunk_id)
    except OperationalError as error:
        logger.warning("Redis cannot be reached (%s); the sweep will send the work.", error)
        Chunk.objects.filter(pk__in=ids, state=Chunk.State.WAITING).update(sent_at=None)
