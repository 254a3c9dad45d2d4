import numpy as np
import pytest

from tests.processes import migrated
from tests.team.editing import assert_none_lost, editing_during, forecasters, simple_keys
from tests.team.installations import Embedded


@pytest.fixture(params=["SQLite", "PostgreSQL"])
def site(request, tmp_path, undisturbed):
    if request.param == "SQLite":
        with Embedded(migrated(tmp_path)) as embedded:
            embedded.start()
            yield embedded
    else:
        team = request.getfixturevalue("migrated_team")
        team.start("redis", "web", "worker", "scheduler")
        yield team


def test_no_accepted_adjustment_is_lost_during_a_run_or_at_the_moment_of_publishing(site):
    growth = 100 * 1.05 ** np.arange(20) * np.random.default_rng(2).normal(1, 0.01, (100, 20))
    rows = [["series", *range(2000, 2020)], *([f"s{k}", *row] for k, row in enumerate(growth))]
    api = site.first_admin()
    api.finished(api.upload("".join(",".join(map(str, row)) + "\n" for row in rows)))
    cycle, published = api.cycle(), []

    def run_and_publish():
        assert api.finished(api.post(f"cycles/{cycle}/run").json()["id"])["errors"] == []
        api.post(f"cycles/{cycle}/publish")
        published.append(api.export())

    edits = editing_during(run_and_publish, forecasters(site, 8), cycle, simple_keys(api, cycle, 4))
    assert {one.status for one in edits} == {201, 400, 409}
    assert all("is published" in str(one.answer) for one in edits if one.status == 400)
    assert_none_lost(api, cycle, edits)
    assert api.export() == published[0]
