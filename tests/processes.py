"""Real processes for tests. Each is started here and ended by its id."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import cache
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
def _migrated_once():
    folder = TemporaryDirectory(prefix="fdss-migrated-")
    command = FDSS, "manage", "--data-dir", folder.name, "migrate", "-v0"
    subprocess.run(command, env=environment(), check=True)
    return folder


def migrated(data_dir):
    """The folder, with a copy of a new database in it. Migrating each one would take seconds."""
    its_own = shutil.ignore_patterns("secret-key")
    return shutil.copytree(_migrated_once().name, data_dir, ignore=its_own, dirs_exist_ok=True)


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
