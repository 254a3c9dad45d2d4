"""From upload to forecasts, page times, and editing during a run, on loopback. Needs Linux.

    python -m benchmarks.scale [embedded] [team]

The team needs `redis-server`, and FDSS_TEST_POSTGRES_URL naming a PostgreSQL on this machine. CPU
is the whole machine's, so that the database and Redis count. Run nothing else meanwhile.
"""

import os
import re
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import psutil
import requests

from forecasting.competitions import competition
from tests.processes import FDSS
from tests.team.editing import assert_none_lost, editing_during, forecasters, simple_keys
from tests.team.installations import Api, Embedded, Installation, Team, new_database

POINTS, HORIZON, FORECASTERS = 60, 12, 20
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


def command_seconds(path: Path) -> float:
    before = busy_seconds()
    command = [FDSS, "forecast", path, f"--horizon={HORIZON}"]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    return busy_seconds() - before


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


def load(api: Api, path: Path) -> tuple[float, float]:
    """Seconds on the clock and of CPU."""
    began, before = time.monotonic(), busy_seconds()
    wait_for(api, api.upload(path.read_bytes(), HORIZON))
    return time.monotonic() - began, busy_seconds() - before


def page_seconds(site: Installation, cycle_id: int) -> dict[str, float]:
    """Medians of 31. The series is the same one in every file."""
    with requests.Session() as browser:
        browser.trust_env = False
        browser.cookies.set("fdss_session", site.shell(SESSION))
        worklist = f"{site.site}cycles/{cycle_id}/"
        found = browser.get(worklist, params={"sort": "series"}).text
        series = worklist + re.search(r"(series/\d+/)", found)[1]
        pages = {"worklist": worklist, "series": series, "exceptions": f"{worklist}exceptions/"}
        answers = {name: [browser.get(url) for _ in range(31)] for name, url in pages.items()}
    assert all(
        one.status_code == 200 and not one.history for own in answers.values() for one in own
    )
    return {
        name: np.median([one.elapsed.total_seconds() for one in own])
        for name, own in answers.items()
    }


def editing(site: Installation, api: Api) -> str:
    """Each forecaster saves about once a second, two to a series."""
    cycle_id, people = api.cycle(), forecasters(site, FORECASTERS)
    keys = simple_keys(api, cycle_id, FORECASTERS // 2)

    def run() -> None:
        wait_for(api, api.post(f"cycles/{cycle_id}/run").json()["id"])

    edits = editing_during(run, people, cycle_id, keys, pause=1)
    assert_none_lost(api, cycle_id, edits)
    median, p95 = np.percentile([one.seconds for one in edits], [50, 95])
    return f"{dict(Counter(one.status for one in edits))}, median {median:.2f} s, p95 {p95:.2f} s"


def measure(workers: int, files: dict[int, Path], commands: dict[int, float]) -> None:
    say = partial(print, f"{workers} workers:" if workers else "Embedded:", flush=True)
    with installed(workers) as site:
        api = site.first_admin()
        load(api, files[1_000])  # Also starts every process up.
        small = page_seconds(site, api.cycle())
        for count in (10_000, 100_000):
            seconds, cpu = load(api, files[count])
            ratio, peak = cpu / commands[count], peak_megabytes(site)
            say(
                f"{count:,} in {seconds:.1f} s, CPU {cpu:.0f} s or {ratio:.2f}×, peak {peak:.0f} MB"
            )
            if count == 10_000:
                say("editing during a run:", editing(site, api))
        for name, large in page_seconds(site, api.cycle()).items():
            say(f"{name} {small[name]:.3f} s, then {large:.3f} s: {large / small[name]:.2f}×")


def main() -> None:
    asked = sys.argv[1:] or ["embedded", "team"]
    with TemporaryDirectory() as folder:
        files = {n: write_file(Path(folder) / f"{n}.csv", n) for n in (1_000, 10_000, 100_000)}
        commands = {count: command_seconds(path) for count, path in files.items()}
        print("CPU of fdss forecast:", {count: round(cpu, 1) for count, cpu in commands.items()})
        for workers in [0] * ("embedded" in asked) + [1, 2] * ("team" in asked):
            measure(workers, files, commands)


if __name__ == "__main__":
    main()
