import numpy as np
import pytest

from tests.processes import migrated
from tests.team.faulty import MARKED
from tests.team.installations import Embedded

SERIES, MARKED_AT = 770, 300  # Four chunks, with the marked series in the second.


@pytest.fixture(scope="session")
def sales():
    """Quarterly, and in groups, so that a run has seasons to learn and totals to reconcile."""
    values = np.random.default_rng(1).normal(100, 5, (SERIES, 14)).round(1)
    values += 10 * (np.arange(14) % 4 == 3)
    values[MARKED_AT, 0] = MARKED
    rows = [["series", "group", *(f"{2020 + at // 4}-Q{at % 4 + 1}" for at in range(14))]]
    rows += ([f"s{k}", "ABC"[k % 3], *row] for k, row in enumerate(values))
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def start_run(api, sales):
    return api.upload(sales, hierarchy="group")


@pytest.fixture(scope="session")
def undisturbed(sales, tmp_path_factory):
    """The export of a run in which nothing went wrong. It leaves the kernels compiled too."""
    with Embedded(migrated(tmp_path_factory.mktemp("undisturbed"))) as site:
        site.start()
        api = site.first_admin()
        assert api.finished(start_run(api, sales))["state"] == "done"
        return api.export()
