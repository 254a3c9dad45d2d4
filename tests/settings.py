"""The real settings, on a data folder of their own. FDSS_TEST_DATABASE_URL picks PostgreSQL."""

import atexit
import gc
import os
import shutil
import sqlite3
import sys
import tempfile

from django.db.backends.signals import connection_created
from django.dispatch import receiver

# The tests start well over a hundred processes, and each would compile the project again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # These two are as in the `fdss` command.
gc.set_threshold(200_000)

_folder = tempfile.mkdtemp(prefix="fdss-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["FDSS_DATA_DIR"] = _folder
os.environ["DATABASE_URL"] = os.environ.get("FDSS_TEST_DATABASE_URL", "")
os.environ["SECRET_KEY"] = "for tests only"
os.environ |= {"REDIS_URL": "", "FDSS_SITE_URL": "", "EMAIL_URL": "", "FDSS_OIDC_ISSUER": ""}

from fdss.settings import *  # noqa: E402, F403
from fdss.settings import DATA_DIR, DATABASES, EMBEDDED  # noqa: E402

if EMBEDDED:  # A file, as in real use: threads lock each other out of an in-memory database.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Each test client would otherwise list every static file.


@receiver(connection_created)
def allow_few_variables(connection, **_):
    """Some builds of SQLite take 250,000 in a statement, but the usual one takes 32,766."""
    if connection.vendor == "sqlite":
        connection.connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 2_000)
