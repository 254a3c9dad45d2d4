"""Finds work that was lost with a worker, a message or the server, and sends it again."""

from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from fdss.jobs import threads
from fdss.jobs.models import Chunk, Job
from fdss.jobs.retrying import split_or_retry
from fdss.jobs.runner import advance


def sweep(*, patience: timedelta | None = None, queued: timedelta | None = None) -> None:
    """A chunk is lost once it has run for `patience`, or has waited for `queued`.

    Both default to the time that a worker is allowed for one.
    """
    if patience is None:
        patience = timedelta(seconds=settings.CHUNK_SECONDS)
    overdue = timezone.now() - patience
    chunks = Chunk.objects.filter(job__state=Job.State.RUNNING)
    split_or_retry(chunks.filter(state=Chunk.State.RUNNING, started_at__lte=overdue))
    unheard = timezone.now() - (queued or patience)
    chunks.filter(state=Chunk.State.WAITING, sent_at__lte=unheard).update(sent_at=None)
    for job_id in Job.objects.filter(state=Job.State.RUNNING).values_list("pk", flat=True):
        advance(job_id)


def resume_embedded_work() -> None:
    """At start-up nothing is running or queued, whatever the rows say."""
    sweep(patience=timedelta(0))
    threads.submit_every(settings.SWEEP_SECONDS, sweep)
