import numpy as np
import pytest

from tests.processes import migrated
from tests.team.faulty import MARKED
from tests.team.installations import Embedded

SERIES, MARKED_AT = 770, 300  # Four chunks, with the marked series in the second.


@pytest.fixture(scope="session")
def sales():
    values = np.random.default_rng(1).normal(100, 5, (SERIES, 14)).round(1)
    values[MARKED_AT, 0] = MARKED
    rows = [["series", *range(2010, 2024)], *([f"s{k}", *row] for k, row in enumerate(values))]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.fixture(scope="session")
def undisturbed(sales, tmp_path_factory):
    """The export of a run in which nothing went wrong. It leaves the kernels compiled too."""
    with Embedded(migrated(tmp_path_factory.mktemp("undisturbed"))) as site:
        site.start()
        api = site.first_admin()
        assert api.finished(api.upload(sales))["state"] == "done"
        return api.export()
