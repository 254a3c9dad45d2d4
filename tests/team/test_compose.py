"""No container engine is needed: the compose file's commands run as local processes."""

import json
import re
import subprocess
import sys

import pytest

from tests.processes import PROJECT, SHOP_SALES, wait_for
from tests.team.compose import COMPOSE_FILE, SECRETS, parse, services

# The image or the compose file decides these, and debugging is not for a team's server.
NOT_THE_OPERATORS = {"DATABASE_URL", "REDIS_URL", "FDSS_BIND", "FDSS_DATA_DIR", "FDSS_DEBUG"}


def test_the_file_follows_the_compose_specification():
    check = "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE_FILE
    subprocess.run([sys.executable, "-m", *check], check=True)


@pytest.mark.parametrize("secret", SECRETS)
def test_no_secret_has_a_default(secret):
    parsed = parse(**SECRETS | {secret: ""})
    assert parsed.returncode != 0
    assert f"Put a {secret} in .env" in parsed.stderr


def test_only_the_web_server_has_a_port_and_none_runs_as_root():
    ports = {name: one["ports"] for name, one in services().items() if "ports" in one}
    assert ports == {"web": ["127.0.0.1:8000:8000"]}
    assert re.search(r"^USER fdss$", (PROJECT / "Dockerfile").read_text(), re.MULTILINE)


def test_every_setting_that_the_code_reads_is_passed_on():
    source = "".join(path.read_text() for path in (PROJECT / "fdss").rglob("*settings.py"))
    names = set(re.findall(r'(?:env\.\w+|environ\.get)\(\s*"([A-Z_]+)"', source))
    assert {"ALLOWED_HOSTS", "WEB_CONCURRENCY"} < names
    given = {name: f"my {name}" for name in names - NOT_THE_OPERATORS}
    parsed = services(**given)
    for service in ("migrate", "web", "worker", "scheduler"):
        assert given.items() <= parsed[service]["environment"].items(), service


def test_the_services_get_healthy_and_run_the_documented_nightly_load(team, undisturbed):
    assert not team.is_healthy("web")
    team.start("web")
    assert team.readiness() == {"status": "down", "database": "unmigrated", "queue": "down"}
    assert not team.is_healthy("web")
    team.migrate()
    team.start("redis", "worker", "scheduler")
    wait_for(lambda: team.is_healthy("web"))  # As compose does, since one probe can time out.
    wait_for(lambda: team.is_healthy("worker"))

    api = team.first_admin()
    dataset = api.finished(api.upload(SHOP_SALES.read_bytes()))["dataset"]
    api.post(f"cycles/{api.cycle()}/publish")
    (team.folder / "actuals.csv").write_text("Product,2025-01\nKettle,2500\nToaster,790\n")
    example = re.search(r"```python\n(.*?)```", (PROJECT / "docs/api.md").read_text(), re.DOTALL)
    given = {"FDSS_URL": team.site.rstrip("/"), "FDSS_TOKEN": api.token, "NO_PROXY": "127.0.0.1"}
    script = [sys.executable, "-c", example[1], str(dataset), "actuals.csv"]
    printed = subprocess.check_output(script, env=team.env | given, cwd=team.folder, text=True)
    assert "Kettle: Jan 2025 came in at 2,500" in printed
    assert (team.folder / "forecasts.csv").read_text("utf-8-sig") == api.export().replace("\r", "")
    assert "Kettle,Kitchen,2025-02-01," in api.export()

    requests = [json.loads(line) for line in team.log("web").splitlines()]
    assert ("POST", "api/v1/datasets", 202) in [
        (one.get("method"), one.get("route"), one.get("status")) for one in requests
    ]
    chunks = [json.loads(line) for line in team.log("worker").splitlines() if line[:1] == "{"]
    assert "run.forecast" in {one.get("step") for one in chunks}
