"""Servers that stop answering without closing their connections.

A request that hangs fails here by its timeout, which is far above what any of them should take.
"""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psutil
import psycopg
import pytest
import redis
import requests

from fdss.database.silence import CONNECT_SECONDS, QUIET_SECONDS
from tests.conftest import QUICK
from tests.processes import wait_for
from tests.team.conftest import start_run
from tests.team.installations import Team, new_database
from tests.team.relay import Relay

HANGS = 30
LOCK_WAITS = """SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()
AND wait_event_type = 'Lock' AND now() - query_start > make_interval(secs => %s)"""


@pytest.fixture
def site(postgres, migrated_database, undisturbed, tmp_path):
    with (
        new_database(postgres, copy_of=migrated_database) as url,
        Relay(url) as relay,
        Team(tmp_path, relay.url, **QUICK) as team,
    ):
        team.start("web")
        team.start("redis", "worker", "scheduler", faulty=True)
        yield team, relay, url


def get(team, path, **options):
    with requests.Session() as session:
        session.trust_env = False
        return session.get(team.site + path, timeout=HANGS, **options)


@contextmanager
def paused(process):
    psutil.Process(process.pid).suspend()
    yield
    psutil.Process(process.pid).resume()


def test_a_run_outlasts_a_silent_redis_and_then_a_silent_database(site, sales, undisturbed):
    team, relay, url = site
    api, pool = team.first_admin(), ThreadPoolExecutor(30)
    held, learning, forecasting = (team.folder / one for one in ("held", "hold learning", "hold"))
    learning.touch(), forecasting.touch()
    with redis.from_url(team.env["REDIS_URL"]) as queue:  # The worker and the scheduler use it.
        wait_for(lambda: {"cmdstat_brpop", "cmdstat_lpush"} <= set(queue.info("commandstats")))

    with paused(team.processes["redis"]):
        job = pool.submit(start_run, api, sales).result(HANGS)
        assert get(team, "health/").ok
        ready = get(team, "ready/")
        assert (ready.status_code, ready.json()["status"]) == (200, "degraded")
    wait_for(held.exists)
    with redis.from_url(team.env["REDIS_URL"]) as queue:  # A pause could strand an acknowledgement.
        assert "cmdstat_hdel" not in queue.info("commandstats")
    with paused(team.processes["redis"]):
        held.unlink(), learning.unlink()
        wait_for(lambda: "Redis cannot be reached" in team.log("worker"), HANGS)
    wait_for(held.exists)

    with psycopg.connect(url) as holder, psycopg.connect(url, autocommit=True) as watcher:
        holder.execute("LOCK TABLE series_dataset")
        slow = pool.submit(api.get, "datasets")
        longer_than_a_silence = [QUIET_SECONDS + CONNECT_SECONDS + 1]
        wait_for(lambda: watcher.execute(LOCK_WAITS, longer_than_a_silence).fetchone()[0], HANGS)
    assert slow.result(HANGS).json()["count"] == 1

    relay.pause()
    forecasting.unlink()
    pages = [pool.submit(get, team, "sign-in/") for _ in range(24)]  # There are 8 threads.
    assert get(team, "health/").ok
    for page in (one.result() for one in pages):
        assert (page.status_code, "The database is not answering" in page.text) == (503, True)
    refusal = get(team, "api/v1/datasets", headers=api.headers)
    assert (refusal.status_code, refusal.json()["error"]["code"]) == (503, "unavailable")
    ready = get(team, "ready/")
    assert (ready.status_code, ready.json()["database"]) == (503, "down")
    relay.resume()

    wait_for(lambda: all(get(team, "ready/").ok for _ in range(8)))
    ended = api.finished(job)
    assert (ended["state"], ended["errors"], ended["failures"]) == ("done", [], {})
    assert api.export() == undisturbed
