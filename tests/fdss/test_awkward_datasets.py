"""Every frequency, with series that break other tools, through two cycles and all their pages."""

import re

import numpy as np
import pandas as pd
import pytest

from fdss.complexity.models import RuleSetVersion
from fdss.jobs.models import Chunk, Job
from fdss.jobs.progress import progress_of
from fdss.review.kinds import KINDS
from fdss.review.models import SeriesRecord
from fdss.workbench.task import tasks_in

COUNT = 32
WAVE = 100 + 10 * np.sin(np.arange(COUNT) ** 2)
SERIES = {
    "zeros": np.zeros(COUNT),
    "constant": np.ones(COUNT),
    "one sale": np.eye(COUNT)[5],
    "negative": -WAVE,
    "huge": WAVE * 1e12,
    "tiny": WAVE * 1e-9,
    "gaps": np.where(np.arange(COUNT) % 5 == 1, np.nan, WAVE),
    "ended": np.where(np.arange(COUNT) < 9, WAVE, np.nan),
    "one value": np.where(np.arange(COUNT) > COUNT - 4, WAVE, np.nan),
    "launched later": np.where(np.arange(COUNT) > COUNT - 2, WAVE, np.nan),
}


def periods(step):
    return (
        range(1, COUNT + 1)
        if step == "counter"
        else pd.date_range("1990-01-07", periods=COUNT, freq=step)
    )


@pytest.mark.parametrize(
    ("step", "horizon"), [("YS", 1), ("QS", 4), ("W", 3), ("B", 5), ("h", 24), ("counter", 2)]
)
def test_no_job_and_no_page_fails(admin, step, horizon):
    table = pd.DataFrame(SERIES, index=pd.Index(periods(step), name="period"))
    first = admin.add_dataset(table[:-2].to_csv().encode(), horizon)
    for task in tasks_in(first, first.forecasts.all()):
        url = task.get_absolute_url()  # Each step's page is opened.
        admin.send(f"{url}steps/features/")
        admin.send(f"{url}state/", causal_forces="unknown")
        admin.send(f"{url}steps/methods/")
        admin.adjust(task, *(task.forecast.point * 2 + 1), note="Why")
    first.dataset.members.set([admin.user])
    assert admin.get(f"/cycles/{first.pk}/approvals/").status_code == 200
    for state in first.states.exclude(waiting=None):
        admin.send(f"/cycles/{first.pk}/approvals/{state.waiting_id}/", decision="approve")
    second = admin.add_actuals(first, table[-2:].to_csv())
    assert (second.origin, second.forecast_count) == (first.origin + 2, len(SERIES))
    watch = {"definition": "absolute", "large": 1.28, "rule": "max", "net_of_season": "on"}
    admin.send(f"/cycles/{second.pk}/exceptions/rise-2/backtest/", **watch)
    assert all(progress_of(job).is_clean for job in Job.objects.all())

    urls = [f"/datasets/{first.dataset_id}/value-added/?scope={one}" for one in ("all", "mine")]
    for cycle in (first, second):
        pages = ["", "group/", "benchmark/", "export/wide.xlsx", "exceptions/export.xlsx"]
        pages += [f"exceptions/?kind={kind}" for kind in KINDS]
        urls += [f"/cycles/{cycle.pk}/{page}" for page in pages]
        urls += [f"{one.get_absolute_url()}?as=simple" for one in cycle.histories.all()]
    urls += [f"{one.get_absolute_url()}two-stage/" for one in second.histories.all()]
    for url in urls:
        page = admin.get(url)
        assert page.status_code == 200
        # On its own, since the letters of a random token can spell it too.
        assert page.streaming or not re.search(r"[> ]nan|\bNaN\b|>inf", page.text), url


EXTREMES = {
    "vast": WAVE * 1e160,
    "at the limit": np.full(COUNT, 1.7e308),
    "also at the limit": WAVE * 1e306,
    "vast of late": np.where(np.arange(COUNT) < COUNT - 2, WAVE, 1e200),
    "minute": WAVE * 1e-320,
    "minute, then ordinary": np.where(np.arange(COUNT) < COUNT - 4, WAVE * 1e-310, WAVE),
    "minute of late": np.where(np.arange(COUNT) < COUNT - 2, WAVE, 1e-320),
    "large": WAVE * 1e90,
}


def test_series_with_extreme_values_fail_alone_if_at_all(admin):
    table = pd.DataFrame({"plain": WAVE} | EXTREMES, index=pd.Index(periods("QS"), name="period"))
    first = admin.add_dataset(table[:-2].to_csv().encode(), 2)
    admin.send(f"/cycles/{first.pk}/publish/", go_on="on")
    second = admin.add_actuals(first, table[-2:].to_csv())
    report, cycle = f"/cycles/{second.pk}/exceptions/", f"/cycles/{second.pk}/"
    admin.send(f"{report}rise-1/backtest/", definition="absolute", large=1.28, rule="max")
    admin.send(f"{cycle}benchmark/", horizon=2, origins=3)
    admin.send(f"{cycle}benchmark/", levels="", **{"levels-horizon": 2, "levels-origins": 2})
    rules = RuleSetVersion.objects.get()
    admin.send(f"/rules/{rules.pk}/studies/", kind="validate", source=first.dataset_id)

    jobs = [progress_of(job) for job in Job.objects.all()]
    assert dict(Chunk.objects.exclude(state="done").values_list("routine", "error")) == {}
    assert len(jobs) == 6
    failures = {key: why for one in jobs for key, why in one.failures.items()}
    assert {"vast", "vast of late"} <= set(failures) <= set(EXTREMES) - {"large", "minute"}
    assert all("too large" in why for why in failures.values()), failures
    assert SeriesRecord.objects.filter(history__series__key="plain").get().periods == 2
    pages = [cycle, report, f"{cycle}benchmark/", f"{cycle}overview/", f"{cycle}grid/"]
    pages += [f"/datasets/{first.dataset_id}/value-added/?scope=all"]
    for url in pages + [one.history.get_absolute_url() for one in second.forecasts.all()]:
        assert admin.get(url).status_code == 200, url
