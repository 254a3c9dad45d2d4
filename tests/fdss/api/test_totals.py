import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from fdss.accounts.tokens import issue_token
from fdss.jobs import threads
from fdss.series.models import Cycle
from tests.fdss.totals.stores import check_totals, stores_file, tasks_of


def test_a_program_uploads_levels_reads_totals_and_changes_and_undoes_one(forecaster):
    api = Client(headers={"Authorization": f"Bearer {issue_token(forecaster.user, 'Tests')}"})

    def upload(**fields):
        file = SimpleUploadedFile("a.csv", stores_file().encode())
        usual = {"file": file, "name": "Stores", "horizon": 4, "value_column": "Units"}
        job = api.post("/api/v1/datasets", usual | fields).json()
        threads.wait_until_idle()
        return api.get(f"/api/v1/jobs/{job['id']}").json()

    assert "no key or attribute column “town”" in upload(hierarchy="town")["errors"][0]
    assert "no attribute “Cost”" in upload(price_attribute="Cost")["errors"][0]
    job = upload(hierarchy="region/store,product", price_attribute="price")
    dataset, cycle = api.get(f"/api/v1/datasets/{job['dataset']}").json(), Cycle.objects.get()
    assert (dataset["adding"], dataset["hierarchy"][0]) == ("reconciled", ["Region", "Store"])

    def get(what):
        return api.get(f"/api/v1/cycles/{cycle.pk}/{what}").json()

    def post(what, **body):
        return api.post(f"/api/v1/cycles/{cycle.pk}/{what}", body, "application/json").json()

    assert [one["totals"] for one in get("levels")] == [1, 2, 2, 4, 4]
    north, south = get("totals?level=Region")["items"]
    members = tasks_of(cycle, "by:Region=North")
    assert (north["total"], north["series"], south["total"]) == ("North", 4, "South")
    assert north["final"] == pytest.approx(sum(task.final for task in members.values()))
    assert get("totals?level=town")["error"]["code"] == "refused"
    assert get("total?total=Nowhere")["error"]["code"] == "not_found"

    ready = post("total/steps", total="North", causal_forces="unknown")
    assert ready["steps_left"] == []
    change = {"total": "North", "reason": "other", "note": "Why", "keep": ["Oslo @ Jam"]}
    change["values"] = {"2024-02": north["final"][1] - 25}
    preview = post("total/preview", **change)
    assert (preview["series"], preview["why_it_waits"]) == (3, "")
    assert get("total-changes")["count"] == 0

    made = post("total-changes", **change, version=ready["version"])
    assert (made["state"], made["amounts"]) == ("applied", {"2024-02-01": pytest.approx(-25)})
    moved = np.subtract(get("total?total=North")["final"], north["final"])
    assert moved == pytest.approx([0, -25, 0, 0])
    check_totals(cycle)
    assert post("total-changes", **change, version=ready["version"])["error"]["code"] == "conflict"

    assert post(f"total-changes/{made['id']}/undo")["state"] == "undone"
    assert get("total?total=North")["final"] == pytest.approx(north["final"])
