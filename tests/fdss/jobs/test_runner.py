from datetime import timedelta

import pytest

from fdss.accounts import audit
from fdss.accounts.models import AuditEvent
from fdss.jobs import threads
from fdss.jobs.models import Chunk, Job
from fdss.jobs.progress import progress_of
from fdss.jobs.runner import run_chunk
from fdss.jobs.services import add_chunks, cancel_job, resume_job, start_job
from fdss.jobs.steps import Outcome, step
from fdss.jobs.sweep import sweep


@step("test.write", "Writing")
def write(job, *, word):
    def save():
        audit.record(by=None, action="written", summary=word)
        if word == "crash":
            raise RuntimeError("out of ink")

    return Outcome(save)


def written():
    threads.wait_until_idle()
    return list(AuditEvent.objects.order_by("pk").values_list("summary", flat=True))


@pytest.fixture
def unsent(admin):
    """A job whose messages were lost."""
    job = Job.objects.create(title="Test", started_by=admin.user)
    add_chunks(job, [write.chunk(word="one"), write.chunk(word="two")])
    return job


def test_a_later_stage_waits_for_the_earlier(admin):
    start_job(
        title="Test", by=admin.user, chunks=[write.chunk(stage=1, word="b"), write.chunk(word="a")]
    )
    assert written() == ["a", "b"]
    assert Job.objects.get().state == "done"


def test_a_chunk_delivered_twice_writes_once(unsent):
    for _ in range(2):
        run_chunk(unsent.chunks.earliest("pk").pk)
    assert written() == ["one", "two"]


def test_a_chunk_that_always_crashes_fails_visibly_and_alone_and_stores_nothing(admin):
    start_job(
        title="Test", by=admin.user, chunks=[write.chunk(word="crash"), write.chunk(word="ok")]
    )
    assert written() == ["ok"]
    assert Chunk.objects.get(state="failed").attempts == 3
    assert progress_of(Job.objects.get()).errors == ["RuntimeError: out of ink"]


def test_the_sweep_sends_what_was_lost_but_leaves_a_busy_worker_alone(unsent):
    started = unsent.started_at
    unsent.chunks.filter(arguments__word="one").update(
        state="running", attempts=1, started_at=started
    )
    sweep()
    assert written() == ["two"]
    sweep(patience=timedelta(0))
    assert written() == ["two", "one"]


def test_a_cancelled_job_does_no_more_until_it_is_resumed(unsent):
    cancel_job(unsent)
    run_chunk(unsent.chunks.earliest("pk").pk)
    assert written() == []
    resume_job(unsent)
    assert written() == ["one", "two"]
