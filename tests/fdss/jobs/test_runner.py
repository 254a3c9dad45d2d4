from datetime import timedelta

import pytest

from fdss.accounts import audit
from fdss.accounts.models import AuditEvent
from fdss.jobs import threads
from fdss.jobs.models import Chunk, Job
from fdss.jobs.progress import progress_of
from fdss.jobs.routines import Outcome, routine
from fdss.jobs.runner import run_chunk
from fdss.jobs.services import add_chunks, cancel_job, outputs, resume_job, start_job
from fdss.jobs.sweep import sweep


@routine("test.write", "Writing")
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


BROKEN = set()


@routine("test.count", "Counting", keys=lambda given: given["words"], splits="words", reports=True)
def count(job, *, words):
    if BROKEN & set(words):
        raise MemoryError
    return Outcome(output=len(words))


@routine("test.add", "Adding")
def add(job):
    counted = sum(outputs(job, routine=count.name))
    return Outcome(lambda: audit.record(by=None, action="written", summary=f"{counted} words"))


@routine("test.tell", "Telling", repeats=False)
def tell(job):
    return write.run(job, word="told")


@pytest.fixture
def troubled(admin):
    """A job that has counted 300 words, of which two took all the memory."""
    words = [f"w{number}" for number in range(300)]
    BROKEN.update({"w7", "w249"})
    chunks = [count.chunk(words=words[:250]), count.chunk(words=words[250:])]
    chunks += [add.chunk(stage=1), tell.chunk(stage=2)]
    job = start_job(title="Test", by=admin.user, chunks=chunks)
    threads.wait_until_idle()
    BROKEN.clear()
    return job


def test_a_chunk_is_split_until_only_the_guilty_series_fail(troubled):
    assert written() == ["298 words", "told"]
    assert progress_of(troubled).failures == dict.fromkeys(
        ["w7", "w249"], "This part needs more memory than the worker has."
    )


@pytest.mark.parametrize("stored_by", ["this release", "0.1.0"])
def test_a_retry_does_the_later_stages_again_but_tells_nobody_twice(troubled, stored_by):
    if stored_by == "0.1.0":
        troubled.chunks.update(output=None)
    resume_job(troubled)
    assert written() == ["298 words", "told", "300 words"]
    assert progress_of(Job.objects.get()).is_clean


def test_splitting_stops_where_every_series_is_guilty(admin, monkeypatch):
    monkeypatch.setattr("fdss.jobs.retrying.MOST_PIECES", 16)
    monkeypatch.setattr(f"{__name__}.BROKEN", set(words := [f"w{at}" for at in range(250)]))
    job = start_job(title="Test", by=admin.user, chunks=[count.chunk(words=words)])
    threads.wait_until_idle()
    assert (job.chunks.count(), list(progress_of(job).failures)) == (16, words)
