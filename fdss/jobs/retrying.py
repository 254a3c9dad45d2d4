"""What becomes of a chunk that did not finish: another try, smaller pieces, or failure."""

from math import ceil

from django.db import transaction
from django.db.models import QuerySet

from fdss.jobs.models import Chunk
from fdss.jobs.routines import ROUTINES

MOST_ATTEMPTS = 3
SPLIT_AFTER = 2  # One lost worker may be chance, such as a restart.
PIECES = 16  # Two splits take 250 series down to one.
MOST_PIECES = 1_000  # In a job. Beyond that the cause is not a few series.
STOPPED = "The worker stopped each time it ran this part."


def retry_or_fail(chunks: QuerySet[Chunk], *, error: str) -> None:
    chunks.filter(attempts__gte=MOST_ATTEMPTS).update(state=Chunk.State.FAILED, error=error)
    chunks.filter(attempts__lt=MOST_ATTEMPTS).update(state=Chunk.State.WAITING, sent_at=None)


def split_or_retry(chunks: QuerySet[Chunk], *, error: str = STOPPED) -> None:
    """For chunks that took their worker down or ran out of time, which one series can cause."""
    for chunk in chunks.filter(attempts__gte=SPLIT_AFTER).defer("output"):
        _split(chunk)
    retry_or_fail(chunks, error=error)


@transaction.atomic
def _split(chunk: Chunk) -> None:
    name = ROUTINES[chunk.routine].splits
    series = chunk.arguments[name] if name else []
    so_far = Chunk.objects.filter(job_id=chunk.job_id, is_piece=True).count()
    if len(series) < 2 or so_far >= MOST_PIECES:
        return
    lost = Chunk.objects.filter(pk=chunk.pk, state=Chunk.State.RUNNING, attempts=chunk.attempts)
    if not lost.delete()[0]:
        return
    size = ceil(len(series) / PIECES)
    Chunk.objects.bulk_create(
        Chunk(
            job_id=chunk.job_id,
            stage=chunk.stage,
            routine=chunk.routine,
            arguments=chunk.arguments | {name: series[start : start + size]},
            attempts=SPLIT_AFTER - 1,
            is_piece=True,
        )
        for start in range(0, len(series), size)
    )
