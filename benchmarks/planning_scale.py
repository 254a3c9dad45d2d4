"""What totals cost at 100,000 series, on the embedded installation. Needs Linux.

python -m benchmarks.planning_scale
"""

import json
import re
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import requests

from benchmarks.scale import HORIZON, SESSION, installed, peak_megabytes, wait_for, write_file
from tests.team.installations import Api, Installation

HIERARCHY = "region,family"
STAGES = """
import json
from fdss.jobs.models import Job
job = Job.objects.get(pk={job})
starts = [one.started_at for one in job.chunks.order_by("stage", "started_at")] + [job.ended_at]
at = [one.step for one in job.chunks.order_by("stage", "started_at")].index("run.total")
spans = starts[at + 1] - starts[at], job.ended_at - job.started_at
print(json.dumps([one.total_seconds() for one in spans]))
"""


def with_families(path: Path, families: int) -> bytes:
    """Twenty regions crossed with the families."""
    table = pd.read_csv(path)
    table.insert(2, "family", [f"Family {k // 20 % families}" for k in range(len(table))])
    return table.to_csv(index=False).encode()


def load(site: Installation, api: Api, content: bytes) -> tuple[float, float]:
    """The seconds of the totals' stage, and of the whole run."""
    wait_for(api, job := api.upload(content, HORIZON, hierarchy=HIERARCHY, adding="reconciled"))
    stage, run = json.loads(site.shell(STAGES.format(job=job)))
    return stage, run


def page_seconds(browser: requests.Session, cycle: str) -> dict[str, float]:
    """Medians of 15."""
    pages = "overview/", "overview/?by:region=Region+3", "grid/", "grid/?by:region=Region+3", ""
    answers = {page: [browser.get(cycle + page) for _ in range(15)] for page in pages}
    assert all(one.ok and not one.history for own in answers.values() for one in own)
    return {
        page or "worklist": np.median([one.elapsed.total_seconds() for one in own])
        for page, own in answers.items()
    }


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


def main() -> None:
    with TemporaryDirectory() as folder, installed(0) as site, requests.Session() as browser:
        api, pages = site.first_admin(), []
        browser.trust_env = False
        browser.cookies.set("fdss_session", site.shell(SESSION))
        for count, families in ((1_000, 10), (100_000, 95)):
            content = with_families(write_file(Path(folder) / "sales.csv", count), families)
            stage, run = load(site, api, content)
            print(
                f"{count:,} series and {21 * (families + 1):,} totals: {run:.0f} s, to which the "
                f"totals add {stage / (run - stage):.0%}; peak {peak_megabytes(site):.0f} MB",
                flush=True,
            )
            pages.append(page_seconds(browser, cycle := f"{site.site}cycles/{api.cycle()}/"))
        small, large = pages
        for name in small:
            few, many = small[name], large[name]
            print(f"{name} {few:.3f} s, then {many:.3f} s: {many / few:.2f}×")
        print(f"A change to the top total: {change_seconds(browser, api, cycle):.0f} s")
        print(f"Then {page_seconds(browser, cycle)}; peak {peak_megabytes(site):.0f} MB")


if __name__ == "__main__":
    main()
