import subprocess
import sys

from tests.processes import environment, migrated

SCRIPT = """
import os, django
os.umask(0o022)
django.setup()
from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import connection
connection.cursor().execute("CREATE TABLE written (a)")
default_storage.save("uploads/new.csv", ContentFile(b"1"))
print(settings.SECRET_KEY)
print(*(path.name for path in settings.DATA_DIR.rglob("*") if path.stat().st_mode & 0o077))
print(*sorted(path.name for path in settings.DATA_DIR.glob("fdss.*")))
"""


def start_in(folder, **settings):
    """The key, what others could read, and the database's files while it is open."""
    given = environment(FDSS_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE="fdss.settings")
    command = [sys.executable, "-c", SCRIPT]
    return subprocess.check_output(command, env=given | settings, text=True).splitlines()


def test_what_an_open_folder_already_holds_is_closed_to_others(tmp_path):
    migrated(tmp_path)
    for name in ("uploads/old.csv", "exports/old.csv", "backups/old.zip", "fdss.sqlite3-wal"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "not-ours.txt").touch()
    for path in (tmp_path, *tmp_path.rglob("*")):
        path.chmod(0o755 if path.is_dir() else 0o644)
    assert start_in(tmp_path)[1] == "not-ours.txt"
    assert tmp_path.stat().st_mode & 0o777 == 0o755


def test_a_new_database_in_an_open_folder_is_closed_and_a_key_may_start_with_a_dollar(tmp_path):
    tmp_path.chmod(0o755)
    files = "fdss.sqlite3 fdss.sqlite3-shm fdss.sqlite3-wal"
    assert start_in(tmp_path, SECRET_KEY="$ecret") == ["$ecret", "", files]
