"""The real settings, on a data folder of their own. FDSS_TEST_DATABASE_URL picks PostgreSQL."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="fdss-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["FDSS_DATA_DIR"] = _folder
os.environ["DATABASE_URL"] = os.environ.get("FDSS_TEST_DATABASE_URL", "")
os.environ["SECRET_KEY"] = "for tests only"
os.environ |= {"REDIS_URL": "", "FDSS_SITE_URL": "", "EMAIL_URL": ""}

from fdss.settings import *  # noqa: E402, F403
from fdss.settings import DATA_DIR, DATABASES, EMBEDDED  # noqa: E402

if EMBEDDED:  # A file, as in real use: threads lock each other out of an in-memory database.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Each test client would otherwise list every static file.
