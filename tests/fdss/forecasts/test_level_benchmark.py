from dataclasses import replace

import pytest

from fdss.forecasts import level_routines
from fdss.forecasts.level_benchmarks import Comparison, LevelRecord
from fdss.forecasts.totalling import groups
from fdss.jobs.models import Job
from fdss.series.attributes import attributes_in
from forecasting.borrowing.groups import Member, groups_of
from forecasting.context import ALONE, Estimate
from forecasting.hierarchy.comparison import merged
from forecasting.hierarchy.dataset import Dataset
from forecasting.hierarchy.levels import totals_of
from tests.fdss.totals.stores import add_stores, stores_file


def in_memory(cycle):
    histories, dataset = list(cycle.histories.order_by("pk")), cycle.dataset
    held = attributes_in(cycle).values_list("name", "value")
    attributes = [dict(held.filter(series=one.series)) for one in histories]
    members = [
        Member(groups_of(one.series.key, own), one.start, one.values)
        for one, own in zip(histories, attributes, strict=True)
    ]
    context = replace(ALONE, days_of=dataset.timeline.days, estimate=Estimate.MEAN)
    totals = totals_of(dataset.hierarchy, attributes)
    return Dataset(members, totals, dataset.frequency, context=context)


def test_the_job_in_chunks_finds_what_a_backtest_in_memory_does(manager, monkeypatch):
    """Pisa is young and borrows its season. Lund opens between the two origins."""
    young = (
        stores_file(range(24, 36), {"Pisa": "South"}),
        stores_file(range(32, 36), {"Lund": "North"}),
    )
    text = stores_file() + "".join(one.split("\n", 1)[1] for one in young)
    cycle = add_stores(manager, "bottom-up", text)
    monkeypatch.setattr(level_routines, "SERIES_IN_A_CHUNK", 5)
    monkeypatch.setattr(groups, "SERIES_AT_ONCE", 5)
    url = f"/cycles/{cycle.pk}/benchmark/"

    def compare(horizon):
        return manager.send(url, levels="", **{"levels-horizon": horizon, "levels-origins": 2})

    assert "too short to test 33 periods" in compare(33).text
    compare(3)
    assert not Job.objects.latest("pk").chunks.exclude(state="done", failures=None).exists()
    page = manager.get(url)
    expected = merged(in_memory(cycle).backtest([cycle.origin - 4, cycle.origin - 3], 3))
    for record, tally in zip(page.context["comparison"].records, expected.values(), strict=True):
        assert record.mase == pytest.approx(tally.mase, rel=1e-3), record.title
    assert "This dataset is bottom-up" in page.text


def test_the_verdict_weighs_each_level_the_same():
    def verdict(*errors):
        return Comparison(None, [LevelRecord("", list(pair), []) for pair in errors]).verdict

    assert verdict((1, 0.7), (2, 1.8), (1, 1.1)) == (
        "Reconciling did better at 2 of 3 levels. On average, reconciling lowered the error by 10%."
    )
    assert verdict((1, 1.2), (1, 1)).startswith("Bottom-up did better at 1 of 2 levels")
    assert "equally well" in verdict((1, 1.005), (0, 0))
