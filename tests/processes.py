"""Real processes for tests. Each is started here and ended by its id."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

PROJECT = Path(__file__).parent.parent
SHOP_SALES = PROJECT / "tests" / "files" / "shop_sales.csv"
FDSS = Path(sys.executable).with_name("fdss")


def environment(**settings):
    ours = (
        "DATABASE_URL",
        "REDIS_URL",
        "SECRET_KEY",
        "FDSS_DATA_DIR",
        "DJANGO_SETTINGS_MODULE",
        "FDSS_SITE_URL",
        "EMAIL_URL",
    )
    return {name: value for name, value in os.environ.items() if name not in ours} | settings


@cache
def new_sqlite_database():
    """Migrating takes seconds, so the tests' processes share one until a migration changes."""
    migrations = sorted(PROJECT.glob("fdss/*/migrations/*.py"))
    sources = b"".join(path.name.encode() + path.read_bytes() for path in migrations)
    name = sha256(version("django").encode() + sources).hexdigest()[:16]
    kept = PROJECT / ".pytest_cache" / f"{name}.sqlite3"
    if not kept.exists():
        kept.parent.mkdir(exist_ok=True)
        with TemporaryDirectory(dir=kept.parent) as folder:
            command = FDSS, "manage", "--data-dir", folder, "migrate", "-v0"
            subprocess.run(command, env=environment(), check=True)
            Path(folder, "fdss.sqlite3").replace(kept)
    return kept


def migrated(data_dir):
    """The folder, with a new database in it."""
    data_dir.mkdir(exist_ok=True)
    shutil.copy(new_sqlite_database(), data_dir / "fdss.sqlite3")
    return data_dir


@contextmanager
def running(*command, **options):
    with subprocess.Popen(list(map(str, command)), text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def serving(data_dir, **settings):
    """`fdss serve`, giving its address."""
    command = FDSS, "serve", "--port", 0, "--data-dir", data_dir
    with running(*command, stdout=subprocess.PIPE, env=environment(**settings)) as server:
        address = server.stdout.readline().strip()
        assert address.startswith("http://127.0.0.1:")
        yield address


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, seconds=180):
    """Asks less often as time goes by, since asking takes from the work that it waits for."""
    began = time.monotonic()
    while not condition():
        waited = time.monotonic() - began
        assert waited < seconds, "gave up waiting"
        time.sleep(min(0.05 + waited / 10, 0.5))
