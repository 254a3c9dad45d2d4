"""Each run ends equal to an undisturbed one, or fails visibly for the series concerned."""

from datetime import timedelta

import psycopg
import pytest
import redis

from tests.processes import migrated, wait_for
from tests.team.conftest import MARKED_AT, SERIES, start_run
from tests.team.installations import Embedded

RESEND = """
from fdss.celery import app
from fdss.jobs.models import Chunk
for chunk in Chunk.objects.exclude(sent_at=None):
    app.send_task("fdss.run_chunk", [chunk.pk])
"""
ATTEMPTS = (
    "from fdss.jobs.models import Chunk; print({one.attempts for one in Chunk.objects.all()})"
)

RULE_SETS = "from fdss.complexity.models import RuleSetVersion as R; print(R.objects.count())"
UNFINISHED = "SELECT id FROM jobs_chunk WHERE state IN ('waiting', 'running')"
RETRY = """
from fdss.jobs.models import Job
from fdss.jobs.services import resume_job
resume_job(Job.objects.get())
"""


@pytest.fixture
def team(migrated_team):
    migrated_team.env["WEB_CONCURRENCY"] = "1"  # The faults are elsewhere, and one starts sooner.
    return migrated_team


@pytest.fixture
def api(team, undisturbed):
    team.start("web")
    return team.first_admin()


def make_overdue(team, chunks):
    """As if a chunk's allowed time had passed. A short one would fail a busy machine's chunks."""
    earlier = "started_at = started_at - %(by)s, sent_at = sent_at - %(by)s"
    allowed = timedelta(seconds=int(team.env["FDSS_CHUNK_SECONDS"]))
    with psycopg.connect(team.env["DATABASE_URL"]) as database:
        database.execute(f"UPDATE jobs_chunk SET {earlier} WHERE id IN ({chunks})", {"by": allowed})


def held_mid_chunk(site, api, sales):
    """A job whose worker is waiting in the middle of its second chunk."""
    (site.folder / "hold").touch()
    job = start_run(api, sales)
    wait_for((site.folder / "held").exists)
    return job


def assert_whole(api, job, undisturbed):
    ended = api.finished(job)
    assert (ended["state"], ended["errors"], ended["failures"]) == ("done", [], {})
    assert api.export() == undisturbed


def test_a_worker_killed_in_each_stage_is_made_good_by_another(team, api, sales, undisturbed):
    holds = [team.folder / name for name in ("hold learning", "hold", "hold reconciling")]
    for hold in holds:
        hold.touch()
    team.start("redis", "worker", "scheduler", faulty=True)
    job = start_run(api, sales)
    for hold in holds:
        wait_for((team.folder / "held").exists)
        team.kill("worker")
        hold.unlink()
        (team.folder / "held").unlink()
        make_overdue(team, UNFINISHED)
        team.start("worker", faulty=True)
    assert_whole(api, job, undisturbed)


def test_work_queued_in_a_redis_that_restarts_empty_is_sent_again(team, api, sales, undisturbed):
    team.start("redis", "worker", "scheduler", faulty=True)
    job = held_mid_chunk(team, api, sales)
    queue = redis.from_url(team.env["REDIS_URL"])
    assert any(b"fdss.run_chunk" in one for one in queue.lrange("celery", 0, -1))
    team.kill("redis")
    team.start("redis")
    (team.folder / "hold").unlink()
    assert_whole(api, job, undisturbed)


def test_an_upload_while_redis_is_down_waits_for_it(team, api, sales, undisturbed):
    job = start_run(api, sales)
    assert team.readiness()["status"] == "degraded"
    assert api.get(f"jobs/{job}").json()["state"] == "running"
    team.start("redis", "worker", "scheduler")
    assert_whole(api, job, undisturbed)


def test_chunks_delivered_twice_run_once(team, api, sales, undisturbed):
    team.start("redis", "worker", "worker 2", faulty=True)
    job = held_mid_chunk(team, api, sales)
    team.shell(RESEND)  # Those that are done, and the one that is running.
    wait_for(lambda: not redis.from_url(team.env["REDIS_URL"]).llen("celery"))
    (team.folder / "hold").unlink()
    assert_whole(api, job, undisturbed)
    assert team.shell(ATTEMPTS) == "{1}"
    assert team.shell(RULE_SETS) == "1"


def test_a_series_that_kills_its_worker_fails_alone_and_a_retry_makes_the_run_whole(
    team, api, sales, undisturbed
):
    (team.folder / "crash").touch()
    team.start("redis", "worker", faulty=True)  # With no scheduler, no sweep finds the chunk.
    job = start_run(api, sales)
    ended, guilty = api.finished(job), f"s{MARKED_AT}"
    assert ended["failures"] == {guilty: "The worker stopped each time it ran this part."}
    others = [row for row in undisturbed.splitlines() if row.split(",")[0] != guilty]
    without = api.export().splitlines()
    assert [row.split(",")[:3] for row in without] == [row.split(",")[:3] for row in others]
    assert len(others) == 1 + 6 * (SERIES - 1)
    assert without != others  # They were reconciled without it, so a retry has that to redo.

    (team.folder / "crash").unlink()
    team.shell(RETRY)
    assert_whole(api, job, undisturbed)


def test_the_embedded_server_killed_mid_job_finishes_it_at_the_next_start(
    tmp_path, sales, undisturbed
):
    with Embedded(migrated(tmp_path)) as site:
        site.start(faulty=True)
        api = site.first_admin()
        job = held_mid_chunk(site, api, sales)
        site.kill("web")
        site.start()
        assert_whole(api, job, undisturbed)
