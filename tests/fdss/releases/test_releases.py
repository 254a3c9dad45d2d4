"""What each release stored opens whole in this one, as a database and as a backup."""

import csv
import io
import json
import resource
import sqlite3
import subprocess
import sys
from contextlib import closing
from functools import partial
from zipfile import ZipFile

import pytest

from tests.fdss.releases.conftest import RELEASES, install
from tests.fdss.releases.surface import FOLDER
from tests.processes import FDSS
from tests.team.installations import Api, Embedded

OPEN_EVERY_PAGE = """
from django.test import Client
from fdss.accounts.models import User
from fdss.complexity.models import RuleSetVersion, Study
from fdss.series.models import Cycle, Dataset, History
(client := Client(HTTP_HOST="localhost")).force_login(User.objects.get(username="forecaster"))
urls = ["/practice/", "/jobs/"]
urls += [f"/datasets/{one.pk}/{page}/" for one in Dataset.objects.all()
         for page in ("value-added", "cycles", "settings")]
urls += [f"/cycles/{cycle.pk}/{page}" for cycle in Cycle.objects.all()
         for page in ("", "exceptions/", "exceptions/fall-1/threshold/", "benchmark/",
                      "approvals/")]
urls += [one.get_absolute_url() + page for one in History.objects.all()
         for page in ("", "two-stage/", "decompose/")]
pages = [client.get(url) for url in urls]
client.force_login(User.objects.get(username="admin"))
urls = [one.get_absolute_url() for one in (*RuleSetVersion.objects.all(), *Study.objects.all())]
pages += [client.get(url) for url in (*urls, "/policy/", "/audit/")]
assert {page.status_code for page in pages} == {200}
print(*(page.text for page in pages))
"""
WITH_EVERY_TABLE = [name for name in RELEASES if name.endswith("everything")]
IN_THE_SHOP = ["A new chain of shops", "A typo", "More room", "by Toaster", "Round 2 of 24"]
ENTERED = {
    "0.1.0-everything": IN_THE_SHOP,
    "0.1.0-months": ["Promotion of Alder", "Other of Alder", "Launch of Cedar", "Decided"],
    "0.2.0-everything": [*IN_THE_SHOP, "The winter fair", "Rome @ Marmalade", "was thinned out"],
}


def tables_in(backup):
    """By table, each row as a dict."""
    with ZipFile(backup) as archive:
        tables = {
            name: list(map(json.loads, archive.open(name)))
            for name in archive.namelist()
            if name.startswith("tables/")
        }
    return {
        name: [dict(zip(columns, row, strict=True)) for row in rows]
        for name, (columns, *rows) in tables.items()
    }


def assert_no_cell_has_changed(site, scratch):
    """An upgrade may add tables, columns and rows."""
    site.run("fdss", "backup", scratch / "upgraded.zip")
    upgraded = tables_in(scratch / "upgraded.zip")
    for name, rows in tables_in(scratch / "backup.zip").items():
        assert len(upgraded[name]) >= len(rows), name
        for before, after in zip(rows, upgraded[name], strict=False):
            assert {column: after[column] for column in before} == before, name


def numbers_in(export, like):
    """Reasons and notes are left out: 0.1.0 gave every period those of the last change."""
    columns = [name for name in like.splitlines()[0].split(",") if name not in ("reason", "note")]
    return [[row[name] for name in columns] for row in csv.DictReader(io.StringIO(export))]


def dump(path):
    with closing(sqlite3.connect(path)) as database:
        return list(database.iterdump())


def migrate_with_a_copy(site):
    """First on a disk that takes no file over 64 kB, and then beside three older copies."""
    database, folder = site.folder / "fdss.sqlite3", site.folder / "before-upgrade"
    before, run = (
        dump(database),
        partial(subprocess.run, env=site.env, capture_output=True, text=True, timeout=120),
    )
    full = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (65_536, 65_536))
    refused = run(
        [FDSS, "serve", "--port", "0"],
        preexec_fn=full,
        env=site.env | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert refused.returncode
    assert "was not upgraded, because no copy" in refused.stderr
    assert (dump(database), list(folder.iterdir())) == (before, [])

    older = [folder / f"199{at}-01-01-000000-schema-{at}.sqlite3" for at in range(3)]
    for one in older:
        one.touch()
    done = run([FDSS, "manage", "migrate"], check=True)
    *kept, copy = sorted(folder.iterdir())
    assert kept == older[1:]
    assert str(copy) in done.stderr
    assert copy.stat().st_mode & 0o077 == 0
    assert dump(copy) == before != dump(database)


def go_on_by_its_own_script(site, release, token):
    """The nightly load from that release's docs opens the next cycle."""
    api = Api(site.site, token)
    api.post("cycles/2/publish")
    (site.folder / "actuals.csv").write_text("Product,2025-02\nKettle,9000\nToaster,790\n")
    script = sys.executable, FOLDER / release.split("-")[0] / "api.txt", "1", "actuals.csv"
    given = {"FDSS_URL": site.site.rstrip("/"), "FDSS_TOKEN": token, "NO_PROXY": "127.0.0.1"}
    printed = subprocess.check_output(script, env=site.env | given, cwd=site.folder, text=True)
    assert "Kettle: Feb 2025 came in at 9,000" in printed
    assert "Kettle,Kitchen,2025-03-01," in (site.folder / "forecasts.csv").read_text("utf-8-sig")


@pytest.mark.parametrize("release", WITH_EVERY_TABLE)
def test_a_release_is_kept_with_rows_in_every_table(release, tmp_path):
    tables = tables_in(ZipFile(RELEASES[release]).extract("backup.zip", tmp_path))
    unused = ["accounts_user_groups", "accounts_user_user_permissions"]  # Django's, not ours.
    assert sorted(name for name, rows in tables.items() if not rows) == [
        f"tables/{name}.jsonl" for name in unused
    ]


@pytest.mark.parametrize(
    ("kept_as", "release"),
    [("database", name) for name in RELEASES] + [("backup", name) for name in WITH_EVERY_TABLE],
)
def test_it_opens_whole(release, kept_as, tmp_path):
    with Embedded(tmp_path / "data") as site:
        known = install(site, release, kept_as, tmp_path)
        if (release, kept_as) == ("0.1.0-everything", "database"):
            migrate_with_a_copy(site)
            was_behind = True
        elif kept_as == "database":
            was_behind = "No migrations to apply" not in site.run("fdss", "manage", "migrate")
        else:
            was_behind = False  # Restoring has migrated it.
        assert_no_cell_has_changed(site, tmp_path)
        site.start()
        export = Api(site.site, known["token"]).get("cycles/1/export").content.decode("utf-8-sig")
        shown = site.shell(OPEN_EVERY_PAGE)
        if release in WITH_EVERY_TABLE:
            go_on_by_its_own_script(site, release, known["token"])
    copies = list(site.folder.glob("before-upgrade/20*"))
    assert len(copies) == was_behind  # Starting again made no second one.
    published = known["published"]
    assert export.startswith(published.splitlines()[0])
    assert numbers_in(export, published) == numbers_in(published, published)
    assert [text for text in ENTERED[release] if text not in shown] == []


@pytest.mark.parametrize("release", RELEASES)
def test_it_moves_to_postgresql_whole(release, team, tmp_path):
    known = install(team, release, "backup", tmp_path)
    assert_no_cell_has_changed(team, tmp_path)
    if release in WITH_EVERY_TABLE:
        team.start("redis", "worker", "web")
        go_on_by_its_own_script(team, release, known["token"])
