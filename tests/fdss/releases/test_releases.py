"""What each release stored opens whole in this one, as a database and as a backup."""

import csv
import io
import json
import sqlite3
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.team.installations import Api, Embedded

RELEASES = sorted(Path(__file__).parent.glob("*.zip"))
OPEN_EVERY_PAGE = """
from django.test import Client
from fdss.accounts.models import User
from fdss.series.models import Cycle, History
(client := Client(HTTP_HOST="localhost")).force_login(User.objects.get(username="forecaster"))
urls = ["/practice/", "/datasets/1/value-added/", "/datasets/1/cycles/", "/jobs/"]
urls += [f"/cycles/{cycle.pk}/{page}" for cycle in Cycle.objects.all()
         for page in ("", "exceptions/", "exceptions/fall-1/threshold/", "benchmark/")]
urls += [one.get_absolute_url() + page for one in History.objects.all()
         for page in ("", "two-stage/", "decompose/")]
pages = [client.get(url) for url in urls]
client.force_login(User.objects.get(username="admin"))
pages += [client.get(url) for url in ("/rules/1/", "/studies/1/", "/policy/", "/audit/")]
assert {page.status_code for page in pages} == {200}
print(*(page.text for page in pages))
"""


def row_counts(path):
    with closing(sqlite3.connect(path)) as database:
        names = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        ours = [
            name for (name,) in names if not name.startswith(("django", "auth", "axes", "sqlite"))
        ]
        return {
            name: database.execute(f"SELECT count(*) FROM {name}").fetchone()[0] for name in ours
        }


def test_the_first_release_is_kept_with_rows_in_every_table(tmp_path):
    counts = row_counts(ZipFile(RELEASES[0]).extract("fdss.sqlite3", tmp_path))
    unused = ["accounts_user_groups", "accounts_user_user_permissions"]  # Django's, not ours.
    assert sorted(name for name, count in counts.items() if not count) == unused


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
@pytest.mark.parametrize("kept_as", ["database", "backup"])
def test_it_opens_whole(release, kept_as, tmp_path):
    with ZipFile(release) as kept, Embedded(tmp_path / "data") as site:
        known, stored = json.loads(kept.read("known.json")), kept.extract("fdss.sqlite3", tmp_path)
        if kept_as == "database":
            kept.extract("fdss.sqlite3", site.folder)
        else:
            site.run("fdss", "restore", kept.extract("backup.zip", tmp_path))
        site.start()
        assert row_counts(stored).items() <= row_counts(site.folder / "fdss.sqlite3").items()
        export = Api(site.site, known["token"]).get("cycles/1/export").content.decode("utf-8-sig")
        shown = site.shell(OPEN_EVERY_PAGE)
    assert export == known["published"]
    assert next(csv.DictReader(io.StringIO(export)))["final_forecast"] == "2400.0"
    for entered in (
        "A new chain of shops",
        "A typo",
        "More room",
        "split by Toaster",
        "Round 2 of 24",
    ):
        assert entered in shown
