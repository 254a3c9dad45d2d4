"""A team that upgrades from 0.1.0 in its third month, and goes on working."""

import csv
import io
import json

import pytest

from tests.fdss.releases.conftest import install
from tests.fdss.releases.files import makes
from tests.processes import wait_for
from tests.team.installations import Api, Embedded

AS_ADMIN = """
from django.test import Client
from fdss.accounts.models import User
(client := Client(HTTP_HOST="localhost")).force_login(User.objects.get(username="admin"))
print(client.get({url!r}).getvalue().decode("utf-8-sig"))
"""
LAST_HISTORY = """
from fdss.series.models import History
print(History.objects.filter(series__key="Chair").latest("pk").values.tolist())
"""
WARNINGS = """
import json
from fdss.forecasts.models import SystemForecast
rows = SystemForecast.objects.filter(cycle=1).exclude(down_1=None)
print(json.dumps(list(rows.values("outlook", "last", "last_z", "down_1_units", "up_2_units"))))
"""
IS_BUSY = "from fdss.jobs.models import Job; print(Job.objects.filter(state='running').count())"


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("upgraded")
    with Embedded(folder / "data") as site:
        known = install(site, "0.1.0-months", "database", folder)
        site.start()
        wait_for(lambda: site.shell(IS_BUSY) == "0", 120)
        yield site, Api(site.site, known["token"])


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def add_actuals(api, dataset, text):
    job = api.post(f"datasets/{dataset}/actuals", files={"file": text}).json()["id"]
    assert api.finished(job)["errors"] == []
    return api.get(f"datasets/{dataset}").json()["cycles"][-1]


def test_stored_adjustments_get_each_periods_own_reason_and_author(upgraded):
    rows = table(upgraded[1].get("cycles/1/export").content.decode("utf-8-sig"))
    assert [(row["period"], row["note"], row["adjusted_by"]) for row in rows if row["reason"]] == [
        ("2025-01-01", "Promotion of Alder", "forecaster"),
        ("2025-02-01", "Supply of Alder", "colleague"),
        ("2025-05-01", "Holiday of Birch", "forecaster"),
    ]


def test_stored_warnings_can_be_ranked_by_units_and_told_from_returns_to_normal(upgraded):
    rows = json.loads(upgraded[0].shell(WARNINGS))
    assert rows
    for row in rows:
        stored, last = row["outlook"], row["last"]
        expected = stored["last_z"], last - stored["down_1"][0], stored["up_2"][0] - last
        assert (row["last_z"], row["down_1_units"], row["up_2_units"]) == pytest.approx(expected)


def test_the_stored_job_finishes_and_value_added_is_worked_out_again(upgraded):
    site, api = upgraded
    assert api.get("jobs/7").json()["state"] == "done"
    rows = table(site.shell(AS_ADMIN.format(url="/datasets/1/value-added/summary.csv")))
    by_reason = [row for row in rows if (row["scope"], row["by"]) == ("Adjusted periods", "Reason")]
    assert {row["group"]: float(row["final_wape"]) for row in by_reason} == {
        "Promotion or price change": pytest.approx(500 / 1000),
        "Supply or capacity limit": pytest.approx(310 / 1010),
    }


def test_a_stored_dataset_keeps_offering_and_an_offer_outlasts_a_cycle(upgraded):
    site, api = upgraded
    alder, birch, *_ = api.get("cycles/3/forecasts").json()["items"]
    assert (alder["flag"], birch["adjusted"]) == ("rejected", {})
    assert "May 2025, 900. Holiday or event" in site.shell(
        AS_ADMIN.format(url="/cycles/3/series/2/")
    )
    settings = site.shell(AS_ADMIN.format(url="/datasets/1/settings/"))
    assert 'id="id_carries_adjustments">' in settings  # Not checked.
    assert 'value="smoothed" selected' in settings
    assert 'id="id_borrows">' in settings
    assert "by forecaster" in settings


def test_a_misread_month_is_taken_back_and_then_read_rightly(upgraded):
    api = upgraded[1]
    api.post("cycles/6/take-back?edition=0")
    cycle = add_actuals(api, 3, makes(24, 25))
    assert (cycle["number"], cycle["origin"], cycle["series"]) == (2, "2025-01-01", 10)


def test_stored_order_lines_keep_their_date_order_and_gain_their_zeros(upgraded):
    api = upgraded[1]
    cycle = add_actuals(api, 2, "Order,Due,Item,Quantity\nSO99,02/04/2024,Desk,5\n")
    assert cycle["origin"] == "2024-04-01"
    chair = upgraded[0].shell(LAST_HISTORY)
    assert json.loads(chair) == [6, 0, 0] * 4 + [0, 0]
