"""The same job on PostgreSQL, with a real Celery worker behind a real Redis."""

import os
import shutil
import subprocess
import sys
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
import pytest

from tests.browser import person
from tests.processes import FDSS, SHOP_SALES, environment, free_port, running, serving


@pytest.fixture
def database_url():
    server = os.environ.get("FDSS_TEST_POSTGRES_URL")
    if not server:
        pytest.skip("FDSS_TEST_POSTGRES_URL does not name a PostgreSQL server")
    name = f"fdss_{uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        yield urlsplit(server)._replace(path=f"/{name}").geturl()
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def redis_url(tmp_path):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not on PATH")
    port = free_port()
    options = "--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", tmp_path
    with running("redis-server", *options, stdout=subprocess.DEVNULL):
        yield f"redis://127.0.0.1:{port}/0"


def test_a_celery_worker_makes_the_forecasts_of_the_command(
    page, database_url, redis_url, tmp_path
):
    team = {"DATABASE_URL": database_url, "REDIS_URL": redis_url, "SECRET_KEY": uuid4().hex}
    env = environment(**team, FDSS_DATA_DIR=str(tmp_path))
    python = sys.executable, "-m"
    with serving(tmp_path, **team) as site:
        code = "from fdss.accounts.services import setup_code; print(setup_code())"
        shell = *python, "django", "shell", "--settings", "fdss.settings", "-v0", "-c", code
        page.goto(site)
        page.get_by_label("Set-up code").fill(
            subprocess.check_output(shell, env=env, text=True).strip()
        )
        person.fill_in_admin(page)
        person.choose_file(page, SHOP_SALES)
        person.click(page, "Confirm and forecast")
        page.wait_for_timeout(1_500)
        person.sees(page, "Waiting for a worker")  # So the server is not doing the work itself.

        with running(*python, "celery", "-q", "-A", "fdss", "worker", "-c", 2, env=env):
            person.wait_for_page(page, "Worklist")
        rows = person.exported_rows(page)

    printed = subprocess.check_output([FDSS, "forecast", SHOP_SALES, "--horizon", "12"], text=True)
    expected = [line.split(",")[:3] for line in printed.splitlines()[1:]]
    assert [[row["series"], row["period"], row["system_forecast"]] for row in rows] == expected
    assert len(rows) == 48
