import json
import subprocess
from zipfile import ZipFile

import pytest

from tests.processes import FDSS, SHOP_SALES, environment, migrated
from tests.team.editing import edit
from tests.team.installations import Api, Embedded


@pytest.fixture(scope="module")
def backed_up(tmp_path_factory):
    """A backup taken while the server runs, with the token and the export of that installation."""
    folder = migrated(tmp_path_factory.mktemp("source"))
    with Embedded(folder) as site:
        site.start()
        api = site.first_admin()
        api.finished(api.upload(SHOP_SALES.read_bytes()))
        assert edit(api, api.cycle(), "Kettle").status == 201
        site.run("fdss", "backup", folder / "backup.zip")
        return folder / "backup.zip", api.token, api.export()


def contents(path):
    """Tables compare by their values, since databases order a JSON object's keys differently."""
    with ZipFile(path) as archive:
        return {
            name: list(map(json.loads, archive.open(name)))
            if ".json" in name
            else archive.read(name)
            for name in archive.namelist()
        }


def test_an_embedded_installation_moves_to_postgresql_whole_and_goes_on(
    backed_up, migrated_team, tmp_path
):
    team, (backup, token, export) = migrated_team, backed_up
    team.run("fdss", "restore", backup)
    team.run("fdss", "backup", tmp_path / "again.zip")
    assert contents(tmp_path / "again.zip") == contents(backup)
    assert sum(name.startswith("uploads/") for name in contents(backup)) == 1
    team.start("web")
    api = Api(team.site, token)
    assert api.export() == export
    assert edit(api, api.cycle(), "Kettle").status == 201  # New rows get new ids.


def fdss(*words):
    return subprocess.run([FDSS, *words], capture_output=True, text=True, env=environment())


def test_a_damaged_backup_leaves_nothing_and_a_good_one_overwrites_nothing(backed_up, tmp_path):
    with ZipFile(backed_up[0]) as good, ZipFile(tmp_path / "cut.zip", "w") as cut:
        for name in good.namelist():
            cut.writestr(name, good.read(name)[: -9 if "adjustment" in name else None])
    into = "--data-dir", tmp_path / "new"
    assert "is damaged" in fdss("restore", tmp_path / "cut.zip", *into).stderr
    assert "nothing to back up" in fdss("backup", tmp_path / "none.zip", *into).stderr
    assert fdss("restore", backed_up[0], *into).returncode == 0
    again = fdss("restore", backed_up[0], *into)
    assert (again.returncode, "has data already" in again.stderr) == (2, True)


def test_a_backup_from_a_newer_release_is_refused(tmp_path):
    with ZipFile(tmp_path / "newer.zip", "w") as archive:
        archive.writestr("manifest.json", '{"format": 1, "migrations": [["series", "9999_later"]]}')
    assert "Upgrade first" in fdss("restore", tmp_path / "newer.zip", "--data-dir", tmp_path).stderr
