"""Keeps what this release stores, for later ones to open.

Run `python -m tests.fdss.releases.keep SCENE` for each function in `scenes.py`.
"""

import json
import os
import sqlite3
import sys
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_LZMA, ZipFile

import django
from django.core.management import call_command


def main(scene):
    with TemporaryDirectory() as name:
        folder = Path(name)
        os.environ |= {"FDSS_DATA_DIR": name, "DJANGO_SETTINGS_MODULE": "fdss.settings"}
        os.environ |= {"DATABASE_URL": "", "REDIS_URL": "", "ALLOWED_HOSTS": "testserver"}
        django.setup()
        from django.contrib.sessions.models import Session
        from django.test.utils import setup_test_environment

        from fdss.operations.backups import write_backup
        from tests.fdss.releases import scenes

        setup_test_environment()
        call_command("migrate", verbosity=0)
        known = getattr(scenes, scene)()
        Session.objects.all().delete()
        write_backup(folder / "backup.zip")
        sqlite3.connect(folder / "fdss.sqlite3").execute("VACUUM INTO ?", [str(folder / "kept")])
        path = Path(__file__).with_name(f"{version('fdss')}-{scene}.zip")
        with ZipFile(path, "x", ZIP_LZMA) as kept:
            kept.write(folder / "kept", "fdss.sqlite3")
            kept.write(folder / "backup.zip", "backup.zip")
            kept.writestr("known.json", json.dumps(known))


if __name__ == "__main__":
    main(sys.argv[1])
