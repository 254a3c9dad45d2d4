import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from fdss.accounts.tokens import issue_token
from fdss.jobs import threads
from tests.fdss.conftest import towards_bound


@pytest.fixture
def api(forecaster):
    return Client(headers={"Authorization": f"Bearer {issue_token(forecaster.user, 'Tests')}"})


@pytest.fixture
def post(api, cycle):
    return lambda what, **body: api.post(
        f"/api/v1/cycles/{cycle.pk}/{what}", body, "application/json"
    )


@pytest.fixture
def adjust(post):
    def adjust(series, value, period="2025-01", **more):
        usual = {"series": series, "version": 0, "reason": "other", "values": {period: value}}
        return post("adjustments", **usual | more)

    return adjust


def test_lists_come_in_pages_and_in_the_order_of_the_file(api, cycle, task):
    page = api.get(f"/api/v1/cycles/{cycle.pk}/forecasts?limit=2&offset=1").json()
    assert (page["count"], [one["series"] for one in page["items"]]) == (4, ["Toaster", "Parasol"])
    assert page["items"][0]["system"] == task("Toaster").forecast.point.tolist()
    (score,) = api.get(f"/api/v1/cycles/{cycle.pk}/scores?series=Spare lid").json()["items"]
    assert (score["label"], score["features"]["intermittent"]) == ("complex", True)


def test_the_policy_holds_as_on_the_page(adjust, task):
    kettle = task("Kettle")
    assert "too small" in adjust("Kettle", towards_bound(kettle, -0.1)).json()["error"]["message"]
    assert "needs a note" in adjust("Kettle", towards_bound(kettle, 0.5)).json()["error"]["message"]
    assert adjust("Kettle", towards_bound(kettle, -2)).json()["state"] == "waiting"
    assert adjust("Kettle", towards_bound(kettle, -0.5)).status_code == 409
    assert adjust("Kettle", towards_bound(kettle, -0.5), version=1).json()["state"] == "applied"
    assert task("Kettle").final[0] == towards_bound(kettle, -0.5)


def test_a_complex_series_takes_its_steps_through_the_api_too(api, post, adjust, cycle):
    assert "step by step" in adjust("Parasol", 300, note="Rain").json()["error"]["message"]
    assert post("steps", series="Parasol", step="methods").status_code == 400
    post("steps", series="Parasol", step="features")
    post("steps", series="Parasol", step="forces", causal_forces="unknown")
    assert post("steps", series="Parasol", step="methods").json()["steps_left"] == []
    assert adjust("Parasol", 300, note="Rain").status_code == 201
    (made,) = api.get(f"/api/v1/cycles/{cycle.pk}/adjustments").json()["items"]
    assert (made["values"], made["by"]) == ({"2025-01-01": 300}, "forecaster")


def test_every_failure_has_the_one_shape(api, post, adjust, cycle):
    url = f"/api/v1/cycles/{cycle.pk}"
    failures = {
        "unauthenticated": [Client().get("/api/v1/datasets")],
        "forbidden": [post("publish")],
        "not_found": [api.get("/api/v1/nothing"), adjust("Nothing", 1)],
        "method_not_allowed": [api.delete("/api/v1/datasets")],
        "invalid": [api.get(f"{url}/scores?limit=0"), adjust("Kettle", "NaN"), adjust("a\0", 1)],
        "refused": [
            adjust("Kettle", 1, period="2030-01"),
            adjust("Kettle", 1, reason="Whim"),
            api.get(f"{url}/exceptions?kind=all"),
            api.post(f"{url}/adjustments", "{", "application/json"),
        ],
        "too_large": [api.post("/api/v1/datasets", CONTENT_LENGTH=str(10**9))],
    }
    for code, responses in failures.items():
        for response in responses:
            assert list(response.json()) == ["error"]
            assert response.json()["error"]["code"] == code
            assert response.json()["error"]["message"]


def test_a_file_with_two_readings_fails_its_job_until_an_option_settles_it(api):
    def upload(**options):
        file = SimpleUploadedFile("a.csv", b"month,sales\n2024-01,1\n2024-02,2\n2024-02,3\n")
        new = {"file": file, "name": "Twice", "horizon": 2, **options}
        job = api.post("/api/v1/datasets", new).json()
        threads.wait_until_idle()
        return api.get(f"/api/v1/jobs/{job['id']}").json()

    assert "duplicates" in upload()["errors"][0]
    assert api.get("/api/v1/datasets").json()["count"] == 0
    assert upload(duplicates="sum")["state"] == "done"


def test_a_run_keeps_the_adjustments(api, post, adjust, task):
    adjust("Kettle", mine := towards_bound(task("Kettle"), -0.5))
    job = post("run").json()
    threads.wait_until_idle()
    assert api.get(f"/api/v1/jobs/{job['id']}").json()["progress"] == 1
    assert task("Kettle").final[0] == mine
