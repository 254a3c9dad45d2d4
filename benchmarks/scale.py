"""From upload to reconciled forecasts, page times, editing and faults, on loopback. Needs Linux.

    python -m benchmarks.scale [embedded] [team]

The team needs `redis-server`, and FDSS_TEST_POSTGRES_URL naming a PostgreSQL on this machine. CPU
is the whole machine's, so that the database and Redis count. Run nothing else meanwhile.
"""

import json
import re
import subprocess
import sys
import time
from collections import Counter
from functools import partial
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import psutil
import psycopg
import requests

from benchmarks.loads import (
    HORIZON,
    busy_seconds,
    installed,
    peak_megabytes,
    signed_in,
    wait_for,
    write_file,
)
from tests import processes
from tests.team.editing import assert_none_lost, editing_during, forecasters, simple_keys
from tests.team.installations import Api, Installation, Team

FORECASTERS, HIERARCHY = 20, "region,family"
FAMILIES = {1_000: 10, 10_000: 30, 100_000: 95}  # Crossed with twenty regions.
STAGES = """
import json
from django.db.models import Min
from fdss.jobs.models import Job
job = Job.objects.get(pk={job})
starts = list(job.chunks.values_list("routine").annotate(at=Min("started_at")).order_by("at"))
ends = [at for _, at in starts[1:]] + [job.ended_at]
seconds = {{name: (end - at).total_seconds() for (name, at), end in zip(starts, ends)}}
print(json.dumps({{name: round(one, 1) for name, one in seconds.items()}}))
"""
RESULTS = """
from hashlib import sha256
from fdss.forecasts.models import SystemForecast
from fdss.totals.models import Sums
digest = sha256()
series = SystemForecast.objects.filter(cycle={cycle}).order_by("pk")
totals = Sums.objects.filter(total__cycle={cycle}).order_by("total", "in_money")
for row in series.values_list("label", "point", "lo_80", "hi_80", "lo_95", "hi_95").iterator():
    digest.update(row[0].encode() + b"".join(one.tobytes() for one in row[1:]))
for numbers in totals.values_list("final", flat=True):
    digest.update(numbers.tobytes())
print(digest.hexdigest()[:12])
"""
RUNNING = "SELECT 1 FROM jobs_chunk WHERE state = 'running' AND step = %s"


def with_families(path: Path, families: int) -> Path:
    table = pd.read_csv(path)
    table.insert(2, "family", [f"Family {k // 20 % families}" for k in range(len(table))])
    table.to_csv(path, index=False)
    return path


def command_seconds(path: Path) -> float:
    before = busy_seconds()
    command = [processes.FDSS, "forecast", path, f"--horizon={HORIZON}", f"--hierarchy={HIERARCHY}"]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    return busy_seconds() - before


def upload(api: Api, path: Path) -> int:
    return api.upload(path.read_bytes(), HORIZON, hierarchy=HIERARCHY, adding="reconciled")


def page_seconds(browser: requests.Session, cycle: str) -> dict[str, float]:
    """Medians of 21. The series is the same one in every file."""
    series = re.search(r"(series/\d+/)", browser.get(cycle, params={"sort": "series"}).text)[1]
    pages = {"worklist": "", "series": series, "exceptions": "exceptions/"}
    for name in ("overview", "grid"):
        pages |= {name: f"{name}/", f"{name} of a region": f"{name}/?by:region=Region+3"}
    answers = {name: [browser.get(cycle + page) for _ in range(21)] for name, page in pages.items()}
    for one in chain.from_iterable(answers.values()):
        assert (one.status_code, one.history) == (200, []), (one.url, one.status_code)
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


def change_seconds(browser: requests.Session, api: Api, cycle: str) -> float:
    """Three percent off the top total's first period, from the click to the end of its job."""
    browser.get(f"{cycle}group/")
    signed = {"csrfmiddlewaretoken": browser.cookies["fdss_csrf"]}
    page = browser.post(f"{cycle}group/own-steps/", signed | {"forces": "unknown"}).text
    typed = {
        "p0": 0.97 * float(re.search(r'data-system="([^"]+)"', page)[1]),
        "seen": re.search(r'name="seen" value="(\d+)"', page)[1],
        "reason": re.search(r'<option value="(\d+)">[^<]*firm fact', page)[1],
    }
    began = time.monotonic()
    answer = browser.post(f"{cycle}group/", signed | typed | {"note": "Timing", "apply": ""})
    if waiting := re.search(r"total-changes/(\d+)/undo", answer.text):
        decision = signed | {"decision": "approve"}
        answer = browser.post(f"{cycle}approvals/totals/{waiting[1]}/", decision)
    wait_for(api, int(re.search(r"jobs/(\d+)", answer.url)[1]))
    return time.monotonic() - began


def disturb(team: Team, api: Api, path: Path) -> None:
    """Kills the workers' processes in each stage of a run, and Redis once."""
    job = upload(api, path)
    with psycopg.connect(team.env["DATABASE_URL"], autocommit=True) as database:
        for routine in ("run.learn", "run.forecast", "run.total"):
            processes.wait_for(
                lambda name=routine: database.execute(RUNNING, [name]).fetchone(), 900
            )
            for name, worker in team.processes.items():
                for child in psutil.Process(worker.pid).children() * name.startswith("worker"):
                    child.kill()
            if routine == "run.forecast":
                time.sleep(20)
                team.kill("redis")
                team.start("redis")
    wait_for(api, job)


def measure(workers: int, files: dict[int, Path], commands: dict[int, float]) -> None:
    say = partial(print, f"{workers} workers:" if workers else "Embedded:", flush=True)
    with installed(workers) as site:
        api, pages = site.first_admin(), {}
        with signed_in(site) as browser:
            for count, path in files.items():  # The first also starts every process up.
                began, before = time.monotonic(), busy_seconds()
                wait_for(api, job := upload(api, path))
                seconds, cpu = time.monotonic() - began, busy_seconds() - before
                say(
                    f"{count:,} in {seconds:.1f} s, CPU {cpu:.0f} s or "
                    f"{cpu / commands[count]:.2f}×, peak {peak_megabytes(site):.0f} MB",
                    json.loads(site.shell(STAGES.format(job=job))),
                )
                if count == 10_000:
                    say("editing during a run:", editing(site, api))
                else:
                    pages[count] = page_seconds(browser, f"{site.site}cycles/{api.cycle()}/")
            for name, large in pages[100_000].items():
                small = pages[1_000][name]
                say(f"{name} {small:.3f} s, then {large:.3f} s: {large / small:.2f}×")
            say("results", results := site.shell(RESULTS.format(cycle=api.cycle())))
            if not workers:
                seconds = change_seconds(browser, api, f"{site.site}cycles/{api.cycle()}/")
                say(f"a change to the top total in {seconds:.0f} s")
        if workers:
            began = time.monotonic()
            disturb(site, api, files[100_000])
            assert site.shell(RESULTS.format(cycle=api.cycle())) == results
            say(f"a disturbed run has the same results, in {time.monotonic() - began:.0f} s")


def main() -> None:
    asked = sys.argv[1:] or ["embedded", "team"]
    with TemporaryDirectory() as folder:
        files = {
            count: with_families(write_file(Path(folder) / f"{count}.csv", count), families)
            for count, families in FAMILIES.items()
        }
        commands = {count: command_seconds(path) for count, path in files.items()}
        print("CPU of fdss forecast:", {count: round(cpu, 1) for count, cpu in commands.items()})
        for workers in [2] * ("team" in asked) + [0] * ("embedded" in asked):
            measure(workers, files, commands)


if __name__ == "__main__":
    main()
