"""Real processes for tests. Each is started here and ended by its id."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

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


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
