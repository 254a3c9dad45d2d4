"""Three years of monthly cycles on the embedded installation, and what that does to the pages.

    python -m benchmarks.years [--series 10000] [--cycles 36] [--keep FOLDER]

With `--keep`, the data folders of the third and the last cycle stay there and are used again.
It needs Linux.
"""

import argparse
import json
import re
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import psutil
import requests

from benchmarks.loads import signed_in, wait_for
from forecasting.competitions import competition
from tests.team.installations import Api, Embedded

POINTS, HORIZON, EARLY = 48, 12, 3
REGIONS, FAMILIES, WITH_FAIRS = 20, 50, 3
ADJUSTED, CORRECTED = 0.01, 0.002  # Shares of the series, in each cycle.
ROUNDS = 9
CYCLE_PAGES = """
. ?sort=series ?status=carried ?by:region=Region+1 ?q=s12 overview/ overview/?by:region=Region+1
grid/ events/ effects/ products/ group/ group/?by:region=Region+1 approvals/ benchmark/ exceptions/
exceptions/?kind=biased exceptions/?level=1 exceptions/fall-1/threshold/ series/1/
series/1/two-stage/ series/1/decompose/ series/1/layers/backtest/ series/1/effects/
"""
DATASET_PAGES = """
cycles/ settings/ value-added/ value-added/?scope=all value-added/?level=1 value-added/?level=3
"""
OTHER_PAGES = "datasets/ jobs/ audit/ rules/"
CYCLE_LISTS = "forecasts scores adjustments exceptions totals total-changes events"
TOKEN = """
from fdss.accounts.models import User
from fdss.accounts.tokens import issue_token
print(issue_token(User.objects.get_or_create(username="admin", role="admin")[0], "Benchmark"))
"""


def sales(count: int, cycles: int) -> pd.DataFrame:
    """M3's longer monthly series over and over, each time with a little noise of its own."""
    months = POINTS + cycles - 1
    real = [np.concatenate([one.history, one.actual]) for one in competition("M3", "monthly")]
    values = np.array(
        list(islice(cycle(one[-months:] for one in real if len(one) >= months), count))
    )
    values *= np.random.default_rng(0).normal(1, 0.01, values.shape)
    labels = [
        (f"s{k}", f"Region {k % REGIONS}", f"Family {k // REGIONS % FAMILIES}")
        for k in range(count)
    ]
    return pd.DataFrame(
        values.round(),
        index=pd.MultiIndex.from_tuples(labels, names=["series", "region", "family"]),
        columns=pd.period_range("2019-01", periods=months, freq="M"),
    )


def cpu_seconds(site: Embedded) -> float:
    return sum(psutil.Process(site.processes["web"].pid).cpu_times()[:4])


def adjust(api: Api, cycle_id: int, rows: list[dict]) -> None:
    """Each series for three months, so that two of them are carried on."""
    for row in rows:
        for step in row["steps_left"]:
            taken = {"series": row["series"], "step": step, "causal_forces": "growth"}
            row |= api.post(f"cycles/{cycle_id}/steps", json=taken).json()
        lower = (np.array(row["system"]) + row["lo_80"]) / 2
        body = {"series": row["series"], "version": row["version"], "reason": "Other"}
        body |= {
            "note": "A customer left",
            "values": dict(zip(row["periods"][:3], lower[:3], strict=True)),
        }
        api.post(f"cycles/{cycle_id}/adjustments", json=body, check=False)


def change_a_total(api: Api, cycle_id: int, name: str) -> None:
    steps = {"total": name, "causal_forces": "growth"}
    total = api.get(f"cycles/{cycle_id}/total", params={"total": name}).json()
    if total["steps_left"]:
        total = api.post(f"cycles/{cycle_id}/total/steps", json=steps).json()
    values = {total["periods"][at]: 1.03 * total["system"][at] for at in (0, 1)}
    body = {"total": name, "version": total["version"], "values": values}
    body |= {"reason": "Other", "note": "A new store"}
    if job := api.post(f"cycles/{cycle_id}/total-changes", json=body).json()["job"]:
        wait_for(api, job)


def work(
    site: Embedded, api: Api, browser: requests.Session, table: pd.DataFrame, number: int
) -> None:
    """A month's work: an event, corrections, adjustments, a change to a total and approvals."""
    cycle_id, count, origin = api.cycle(), len(table), table.columns[POINTS + number - 2]
    pages, pick = f"{site.site}cycles/{cycle_id}/", np.random.default_rng(number)
    event = {"name": f"Fair {number}", "kind": "Fair", "start": str(origin + 2)}
    event["attributes"] = {"family": f"Family {number % WITH_FAIRS}"}
    if job := api.post(f"cycles/{cycle_id}/events", json=event).json()["job"]:
        wait_for(api, job)
    for series in pick.choice(count, round(CORRECTED * count), replace=False) + 1:
        correction = {"period": str(origin), "kind": "one-off", "reason": "A single large order"}
        sent = browser.post(f"{pages}series/{series}/correct/", correction, allow_redirects=False)
        assert sent.status_code == 302, sent.text
    some = {"limit": round(ADJUSTED * count), "offset": int(pick.integers(count // 10))}
    adjust(api, cycle_id, api.get(f"cycles/{cycle_id}/forecasts", params=some).json()["items"])
    approve(site, api, browser)
    change_a_total(api, cycle_id, f"Region {number % REGIONS}")
    approve(site, api, browser)


def approve(site: Embedded, api: Api, browser: requests.Session) -> None:
    page, yes = f"{site.site}cycles/{api.cycle()}/approvals/", {"decision": "approve"}
    while ids := re.findall(r'name="request" value="(\d+)"', text := browser.get(page).text):
        assert browser.post(page, yes | {"request": ids}, allow_redirects=False).status_code == 302
    for total in re.findall(r'approvals/(totals/\d+/)"', text):
        browser.post(page + total, yes, allow_redirects=False)


def keep(site: Embedded, folder: Path) -> None:
    shutil.copytree(site.folder, folder, ignore=shutil.ignore_patterns("fdss.sqlite3*", "*.log"))
    with (
        closing(sqlite3.connect(site.folder / "fdss.sqlite3")) as source,
        closing(sqlite3.connect(folder / "fdss.sqlite3")) as copy,
    ):
        source.backup(copy)


def play(folder: Path, count: int, cycles: int) -> None:
    """Each file has the whole history, as most exports from an ERP system do."""
    table, runs = sales(count, cycles), []
    with Embedded(folder / "playing") as site:
        site.start()
        api = Api(site.site, site.shell(TOKEN))
        browser = signed_in(site)
        for number in range(1, cycles + 1):
            file, before = table.iloc[:, : POINTS + number - 1].to_csv().encode(), cpu_seconds(site)
            if number == 1:
                wait_for(api, api.upload(file, HORIZON, hierarchy="region,family"))
            else:
                api.post(f"cycles/{api.cycle()}/publish")
                wait_for(api, api.post("datasets/1/actuals", files={"file": file}).json()["id"])
            runs.append(cpu_seconds(site) - before)
            work(site, api, browser, table, number)
            print(f"Cycle {number}: {runs[-1]:.0f} s of CPU", flush=True)
            if number in (EARLY, cycles):
                keep(site, folder / f"cycle-{number}")
    shutil.rmtree(site.folder)
    (folder / "runs.json").write_text(json.dumps(runs))


@contextmanager
def opened(kept: Path, scratch: Path) -> Iterator[Embedded]:
    """A copy, so that the kept folder stays as it is."""
    with Embedded(Path(shutil.copytree(kept, scratch / kept.name))) as site:
        site.start()
        yield site


def addresses(site: Embedded) -> dict[str, tuple[requests.Session, str]]:
    api, browser = Api(site.site, site.shell(TOKEN)), signed_in(site)
    cycle_id = api.cycle()
    pages = {f"cycles/N/{one.strip('.')}": browser for one in CYCLE_PAGES.split()}
    pages |= {f"datasets/1/{one}": browser for one in DATASET_PAGES.split()}
    pages |= dict.fromkeys(OTHER_PAGES.split(), browser)
    found = {path: (browser, site.site + path) for path in pages}
    for path in ("datasets", *(f"cycles/N/{one}" for one in CYCLE_LISTS.split())):
        found[f"api/v1/{path}"] = api, path
    return {name: (who, url.replace("/N/", f"/{cycle_id}/")) for name, (who, url) in found.items()}


def seconds_for(site: Embedded, client: requests.Session, url: str) -> float:
    """Of the server's CPU. The clock is Linux's for another process."""
    clock = ~site.processes["web"].pid << 3 | 2
    before = time.clock_gettime(clock)
    answer = client.get(url)
    assert (answer.status_code, answer.history) == (200, []), url
    return time.clock_gettime(clock) - before


def compare_pages(early: Embedded, late: Embedded) -> None:
    """In turns, so that whatever else the machine does falls on both."""
    sites = {site: addresses(site) for site in (early, late)}
    for name in sites[early]:
        rounds = [
            [seconds_for(site, *own[name]) for site, own in sites.items()] for _ in range(ROUNDS)
        ]
        before, after = 1_000 * np.median(rounds, axis=0)
        print(f"{name:45}{before:6.0f} ms{after:6.0f} ms{after / before:6.2f}×", flush=True)


def megabytes(site: Embedded) -> str:
    with closing(sqlite3.connect(site.folder / "fdss.sqlite3")) as database:
        size, pages, free = (
            database.execute(f"PRAGMA {name}").fetchone()[0]
            for name in ("page_size", "page_count", "freelist_count")
        )
    files = sum(one.stat().st_size for one in site.folder.glob("uploads/*"))
    whole, unused = size * pages / 1e6, size * free / 1e6
    return f"{whole:.0f} MB with {unused:.0f} free, and {files / 1e6:.0f} MB of uploads"


def thin(site: Embedded) -> None:
    api = Api(site.site, site.shell(TOKEN))
    published = api.get("cycles/2/export?level=all").content
    print("Whole:", megabytes(site))
    for asked in ("keep=12", "keep=3&compact=true"):
        before = cpu_seconds(site)
        if job := api.post(f"datasets/1/thin?{asked}").json()["job"]:
            wait_for(api, job)
        print(f"After {asked}, in {cpu_seconds(site) - before:.0f} s of CPU:", megabytes(site))
    assert api.get("cycles/2/export?level=all").content == published


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--series", type=int, default=10_000)
    parser.add_argument("--cycles", type=int, default=36)
    parser.add_argument("--keep", type=Path)
    asked = parser.parse_args()
    with TemporaryDirectory() as temporary:
        folder, scratch = asked.keep or Path(temporary), Path(temporary) / "open"
        if not (folder / "runs.json").exists():
            folder.mkdir(exist_ok=True)
            play(folder, asked.series, asked.cycles)
        runs = json.loads((folder / "runs.json").read_text())
        print("Seconds of CPU from upload to forecasts:", *(f"{one:.0f}" for one in runs))
        with (
            opened(folder / f"cycle-{EARLY}", scratch) as early,
            opened(folder / f"cycle-{len(runs)}", scratch) as late,
        ):
            compare_pages(early, late)
            thin(late)


if __name__ == "__main__":
    main()
