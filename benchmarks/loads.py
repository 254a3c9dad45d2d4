"""What the benchmarks of the application share: large files, installations and their costs."""

import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import psutil
import requests

from forecasting.competitions import competition
from tests.team.installations import Api, Embedded, Installation, Team, new_database

POINTS, HORIZON = 60, 12
SESSION = """
from django.test import Client
from fdss.accounts.models import User
(client := Client()).force_login(User.objects.get(username="admin"))
print(client.session.session_key)
"""


def write_file(path: Path, count: int) -> Path:
    """M3's monthly series over and over, each time with a little noise of its own."""
    real = [np.concatenate([one.history, one.actual]) for one in competition("M3", "monthly")]
    values = np.array([one[-POINTS:] for one in islice(cycle(real), count)])
    values *= np.random.default_rng(0).normal(1, 0.01, values.shape)
    table = pd.DataFrame(
        values.round(), columns=pd.period_range("2020-01", periods=POINTS, freq="M")
    )
    table.insert(0, "region", [f"Region {k % 20}" for k in range(count)])
    table.set_axis([f"s{k}" for k in range(count)]).to_csv(path, index_label="series")
    return path


def busy_seconds() -> float:
    times = psutil.cpu_times()
    return times.user + times.nice + times.system + times.softirq


def peak_megabytes(site: Installation) -> float:
    started = [psutil.Process(one.pid) for one in site.processes.values()]
    every = [child for one in started for child in (one, *one.children(recursive=True))]
    statuses = (Path(f"/proc/{one.pid}/status").read_text() for one in every)
    return max(int(re.search(r"VmHWM:\s+(\d+)", status)[1]) for status in statuses) / 1024


@contextmanager
def installed(workers: int) -> Iterator[Installation]:
    """With no workers, the embedded installation."""
    with TemporaryDirectory() as folder:
        if not workers:
            with Embedded(Path(folder)) as embedded:
                embedded.start()
                yield embedded
            return
        with (
            new_database(os.environ["FDSS_TEST_POSTGRES_URL"]) as url,
            Team(Path(folder), url) as team,
        ):
            team.migrate()
            team.start("redis", "web", "scheduler", *(f"worker {k}" for k in range(workers)))
            yield team


def wait_for(api: Api, job: int) -> None:
    while (state := api.get(f"jobs/{job}").json())["state"] == "running":
        time.sleep(0.5)
    assert (state["state"], state["errors"], state["failures"]) == ("done", [], {}), state


def signed_in(site: Installation) -> requests.Session:
    browser = requests.Session()
    browser.trust_env = False
    browser.cookies.set("fdss_session", site.shell(SESSION))
    browser.get(f"{site.site}datasets/")
    browser.headers["X-CSRFToken"] = browser.cookies["fdss_csrf"]
    return browser
