import os
import shutil
from pathlib import Path

import pytest
from django.db import connection
from hypothesis import settings

from tests.processes import new_sqlite_database
from tests.team.installations import Team, new_database

pytest.register_assert_rewrite("tests.browser.person", "tests.team.editing")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# These start servers, workers and browsers, or walk through every page. `make test-slow` runs them.
SLOW = (
    "tests/browser/test_every_page.py",
    "tests/fdss/releases/test_releases.py",
    "tests/team/",
    "tests/browser/",
    "tests/fdss/test_awkward_datasets.py",
    "tests/fdss/test_access.py::test_each_visitor",
    "tests/fdss/releases/test_going_on.py",
)
LONGEST_FIRST = (*SLOW, "tests/fdss/test_", "tests/fdss/")
QUICK = {"FDSS_CHUNK_SECONDS": "60", "FDSS_SWEEP_SECONDS": "1"}


@pytest.fixture(scope="session")
def reference_data():
    """The folder of other people's data, which is not part of the project."""
    folder = os.environ.get("FDSS_REFERENCE_DATA")
    if not folder:
        pytest.skip("FDSS_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder)


@pytest.fixture(scope="session")
def django_db_keepdb(django_db_modify_db_settings):
    """On SQLite, the tests start from a database that is migrated already."""
    if connection.vendor == "sqlite":
        shutil.copy(new_sqlite_database(), connection.settings_dict["TEST"]["NAME"])
    return connection.vendor == "sqlite"


def pytest_itemcollected(item):
    if item.nodeid.startswith(SLOW):
        item.add_marker("slow")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Long tests go first. Left to the end, they would keep the other processes waiting."""
    items.sort(key=lambda item: [not item.nodeid.startswith(path) for path in LONGEST_FIRST])


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """CI has every real part, so there a skipped test is a failed one."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def postgres():
    """The address of a server, on a machine that has all that a team needs."""
    server = os.environ.get("FDSS_TEST_POSTGRES_URL")
    if not server:
        pytest.skip("FDSS_TEST_POSTGRES_URL does not name a PostgreSQL server")
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not on PATH")
    return server


@pytest.fixture(scope="session")
def migrated_database(postgres, tmp_path_factory):
    with new_database(postgres) as url:
        Team(tmp_path_factory.mktemp("migrating"), url).migrate()
        yield url


@pytest.fixture
def team(postgres, tmp_path):
    """Not yet started, and with an empty database."""
    with new_database(postgres) as url, Team(tmp_path / "team", url, **QUICK) as installation:
        yield installation


@pytest.fixture
def migrated_team(postgres, migrated_database, tmp_path):
    """The same, as if after `migrate()`."""
    with (
        new_database(postgres, copy_of=migrated_database) as url,
        Team(tmp_path / "team", url, **QUICK) as installation,
    ):
        yield installation
