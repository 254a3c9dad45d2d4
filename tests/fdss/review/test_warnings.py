"""The lists of falls and rises: what is on them, in what order, and what is said of them."""

import csv
import io
from dataclasses import asdict

import numpy as np
import pytest

from fdss.accounts.tokens import issue_token
from fdss.forecasts.models import WatchSetting
from fdss.review.digest import send_digest
from fdss.review.kinds import KINDS
from fdss.review.models import Threshold, WarningBacktest
from fdss.review.promises import about, in_words
from fdss.review.report import entries, listed
from forecasting.frequency import Frequency
from forecasting.knowledge import Direction
from forecasting.large_changes import FOR_NEW_DATASETS
from forecasting.warning_counts import Counts
from forecasting.warning_trials import Evidence, trials_of
from tests.fdss.made_once import made_once
from tests.fdss.review.test_exceptions import CALM, backtest, wide

AS_IN_0_1_0 = {"definition": "relative", "net_of_season": False, "rule": "min", "large": 1.65}
FALLS = KINDS["fall-1"]


def shown(person, cycle, **query):
    page = person.get(f"/cycles/{cycle.pk}/exceptions/", {"kind": "fall-1", **query})
    return {entry.task.series.key: entry for entry in page.context["entries"]}


def monthly(series):
    months = [f"{2020 + k // 12}-{k % 12 + 1:02}" for k in range(len(next(iter(series.values()))))]
    rows = [["series", *months], *([key, *values] for key, values in series.items())]
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


@pytest.fixture
@made_once
def spikes(manager):
    """Small's spike is the more unusual, and big's has more units in it."""
    series = {"calm": [*CALM, 100], "small": [*CALM, 150], "big": [100 * y for y in (*CALM, 120)]}
    return manager.add_dataset(wide(series).encode(), horizon=3)


def test_a_new_dataset_sets_returns_to_normal_apart_and_a_manager_can_switch(manager, spikes):
    assert shown(manager, spikes) == {}
    assert "Returns to normal (2)" in manager.get(f"/cycles/{spikes.pk}/exceptions/").text
    assert list(shown(manager, spikes, returns=1)) == ["small", "big"]
    backtest(manager, spikes, net_of_season="on")
    assert list(shown(manager, spikes)) == ["small", "big"]


def test_the_ranking_by_units_is_remembered_also_for_the_export(manager, spikes):
    assert list(shown(manager, spikes, returns=1, order="units")) == ["big", "small"]
    text = manager.get(f"/cycles/{spikes.pk}/exceptions/export.csv").getvalue().decode("utf-8-sig")
    rows = [(row["exception"], row["series"]) for row in csv.DictReader(io.StringIO(text))]
    assert rows[:2] == [("Falls, next period: returns to normal", key) for key in ("big", "small")]


def test_the_api_and_the_digest_reach_returns_to_normal(manager, spikes, settings, mailoutbox):
    headers = {"Authorization": f"Bearer {issue_token(manager.user, 'Tests')}"}

    def ask(**query):
        return manager.get(f"/api/v1/cycles/{spikes.pk}/exceptions", query, headers=headers)

    assert ask().json()["items"] == []
    found = ask(returns="true", order="units").json()["items"]
    assert [one["series"] for one in found] == ["big", "small"]
    assert ask(kind="biased", returns="true").status_code == 400
    settings.SENDS_MAIL, manager.user.email = True, "manager@example.org"
    manager.user.save()
    send_digest(spikes)
    assert "Falls, next period, set apart as returns to normal: 2" in mailoutbox[0].body


def test_resolving_a_return_to_normal_leads_back_to_its_list(manager, spikes):
    url = shown(manager, spikes, returns=1)["small"].get_absolute_url()
    left = manager.send(url, action="resolved").context["entries"]
    assert [one.task.series.key for one in left] == ["big"]


def test_the_chart_shows_the_forecast_that_the_warning_names(manager, spikes):
    entry = shown(manager, spikes, returns=1)["small"]
    page = manager.get(entry.get_absolute_url())
    traces = {one.name: list(one.y) for one in page.context["series_chart"].traces}
    (deciding,), changes = traces["Deciding forecast"], np.diff([*CALM, 150])
    assert f"from 150 to {deciding:.0f} in 2022" in entry.finding.reason
    assert deciding <= traces["System forecast"][0]
    limit = 150 + changes.mean() - 1.65 * changes.std(ddof=1)
    assert traces["Comes true from here"] == pytest.approx([limit])
    assert "The deciding forecast is the most alarming" in page.text


def test_januarys_usual_fall_is_flagged_only_with_the_season_left_in(manager):
    year = np.array([100.0] * 8 + [125, 150, 175, 200])
    toys = np.tile(year, 5) + np.random.default_rng(0).normal(0, 1, 60).round(1)
    cycle = manager.add_dataset(monthly({"toys": toys}))
    assert shown(manager, cycle) == shown(manager, cycle, returns=1) == {}
    outlook = manager.get(
        f"/cycles/{cycle.pk}/exceptions/fall-1/{cycle.histories.get().series_id}/"
    ).context["outlook"]
    assert outlook.unchanged == pytest.approx(100, abs=4)
    assert "the season alone would take it from" in outlook.finding.reason
    backtest(manager, cycle)
    assert shown(manager, cycle)["toys"].finding.size == pytest.approx(-100, abs=5)


def test_a_replayed_cycle_counts_what_that_cycles_report_showed(manager):
    season = np.tile([0, 0, 10, 30, 10, 0, 0, -20, 0, 0, 20, 40], 4)[:38]
    values = (np.random.default_rng(1).normal(100, 10, (80, 38)) + season).round(1)
    cycle = manager.add_dataset(monthly({f"s{k}": row[:36] for k, row in enumerate(values)}))
    Threshold.objects.create(cycle=cycle, kind="fall-1", watch=asdict(FOR_NEW_DATASETS), value=0.5)
    manager.add_actuals(cycle, monthly({f"s{k}": row for k, row in enumerate(values)}).decode())
    cycle.refresh_from_db()
    fates = [one.came_true for one in entries(cycle, FALLS, list(listed(cycle, FALLS, "all")))]
    replayed = [
        list(trials_of(row, Frequency.MONTHLY, FOR_NEW_DATASETS, number=k, season_length=None))[-1]
        for k, row in enumerate(values)
    ]
    evidence = Evidence(np.array(replayed)[:, :, 0], FOR_NEW_DATASETS, Direction.DOWN)
    counts = evidence.replay().counts(0.5, series=80)
    assert (counts.warnings, counts.come_true) == (len(fates), sum(fates))
    assert 0 < sum(fates) < len(fates)
    assert shown(manager, cycle, returns=1)


def test_a_threshold_and_a_backtest_from_0_1_0_still_hold(manager, spikes):
    WatchSetting.objects.all().delete()
    curve = [[2.0, 1.0], [0.1, 1.0], [0.6, 1.0]]
    found = {"curves": [curve] * 2, "cases": 90, "true_cases": 20, "contenders": [], "tau": None}
    WarningBacktest.objects.create(cycle=spikes, watch=AS_IN_0_1_0, result={"fall-1": found})
    Threshold.objects.create(cycle=spikes, kind="fall-1", watch=AS_IN_0_1_0, value=1.5)
    assert FALLS.threshold(spikes) == 1.5
    url = f"/cycles/{spikes.pk}/exceptions/fall-1/threshold/"
    assert "this threshold caught 60% of large falls" in manager.get(url).text
    manager.send(url, rate=10)
    assert FALLS.threshold(spikes) == 2


@pytest.mark.parametrize(
    ("count", "said"), [(0, "0"), (0.04, "0.04"), (1, "1"), (8.66, "8.7"), (1_200.4, "1,200")]
)
def test_an_average_is_no_more_precise_than_it_needs(count, said):
    assert about(count) == said


def test_the_digests_sentence_leads_with_the_number_of_warnings():
    assert in_words(Counts(warnings=1, come_true=0.25, missed=1), FALLS) == (
        "Expect about 1 warning a cycle. In the backtest 25% came true, and 80% of large falls "
        "were missed."
    )
