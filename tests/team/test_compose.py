"""No container engine is needed: the compose file's commands run as local processes."""

import json
import re
import subprocess
import sys

from tests.processes import PROJECT, SHOP_SALES, wait_for
from tests.team.installations import SERVICES


def test_no_secret_has_a_default_and_only_the_web_server_has_a_port():
    text = (PROJECT / "docker-compose.yml").read_text()
    assert set(re.findall(r"\$\{\w*(?:SECRET|PASSWORD)\w*(..)", text)) == {":?"}
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]
    assert re.search(r"^USER fdss$", (PROJECT / "Dockerfile").read_text(), re.MULTILINE)


def test_the_services_get_healthy_and_run_the_documented_nightly_load(team, undisturbed):
    assert not team.is_healthy("web")
    team.start("web")
    assert team.readiness() == {"status": "down", "database": "unmigrated", "queue": "down"}
    assert not team.is_healthy("web")
    team.migrate()
    team.start("redis", "worker", "scheduler")
    assert team.is_healthy("web")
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
