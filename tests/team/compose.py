"""`docker-compose.yml` as a real compose program reads it. That needs no container engine."""

import os
import subprocess
import sys
from functools import cache

import yaml

from tests.processes import PROJECT

COMPOSE_FILE = PROJECT / "docker-compose.yml"
SECRETS = {"SECRET_KEY": "a key for tests only", "POSTGRES_PASSWORD": "unused"}


def parse(**variables):
    """With these variables alone, and not those of a `.env` file."""
    command = "podman_compose", "--dry-run", "--env-file", os.devnull, "-f", COMPOSE_FILE, "config"
    return subprocess.run(
        [sys.executable, "-m", *command], env=variables, capture_output=True, text=True
    )


@cache
def services(**variables):
    parsed = parse(**SECRETS | variables)
    assert parsed.returncode == 0, parsed.stderr
    return yaml.safe_load(parsed.stdout)["services"]
