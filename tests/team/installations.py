"""Whole installations as local processes. The team's come from `docker-compose.yml` itself."""

import os
import subprocess
import sys
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit
from uuid import uuid4

import psutil
import psycopg
import requests

from tests.processes import FDSS, PROJECT, environment, free_port, wait_for
from tests.team.compose import services

FIRST_ADMIN = """
from fdss.accounts.models import User
from fdss.accounts.tokens import issue_token
print(issue_token(User.objects.create(username="admin", role="admin"), "Tests"))
"""


@contextmanager
def new_database(server, copy_of=None):
    name = f"fdss_{uuid4().hex}"
    template = f"TEMPLATE {urlsplit(copy_of).path[1:]}" if copy_of else ""
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} {template}")
        try:
            yield urlsplit(server)._replace(path=f"/{name}").geturl()
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Api(requests.Session):
    """Paths are relative to the API, and a failure raises unless `check` is off."""

    def __init__(self, site, token):
        super().__init__()
        self.site, self.token, self.trust_env = site, token, False
        self.headers.update({"Authorization": f"Bearer {token}", "Connection": "close"})

    def request(self, method, url, *, check=True, **options):
        response = super().request(method, f"{self.site}api/v1/{url}", timeout=300, **options)
        assert response.ok or not check, response.text
        return response

    def upload(self, content, horizon=6, **settings):
        new = {"name": "Sales", "horizon": horizon} | settings
        return self.post("datasets", data=new, files={"file": content}).json()["id"]

    def finished(self, job, seconds=180):
        wait_for(lambda: self.get(f"jobs/{job}").json()["state"] != "running", seconds)
        return self.get(f"jobs/{job}").json()

    def cycle(self):
        return self.get("datasets").json()["items"][-1]["cycles"][-1]["id"]

    def export(self):
        return self.get(f"cycles/{self.cycle()}/export").content.decode("utf-8-sig")


class Installation:
    def __init__(self, folder, **settings):
        self.folder, self.port, self.processes = folder, free_port(), {}
        self.site = f"http://127.0.0.1:{self.port}/"
        self.env = environment(FDSS_DATA_DIR=str(folder), OPENBLAS_NUM_THREADS="1", **settings)
        self.env["PATH"] = f"{FDSS.parent}{os.pathsep}{self.env['PATH']}"
        folder.mkdir(exist_ok=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for name in list(self.processes):
            self.kill(name)

    def run(self, *command):
        return subprocess.check_output(command, env=self.env, text=True, cwd=PROJECT).strip()

    def spawn(self, name, command, *, faulty=False):
        command = [sys.executable, "-m", "tests.team.faulty"] * faulty + command
        with (self.folder / f"{name}.log").open("a") as log:
            self.processes[name] = subprocess.Popen(
                command, env=self.env, cwd=PROJECT, stdout=log, stderr=log
            )

    def kill(self, name):
        """The process and its children, without warning."""
        process = self.processes.pop(name)
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(process.pid)
            parent.suspend()  # Or it would replace the children as they go.
            for one in (*parent.children(recursive=True), parent):
                with suppress(psutil.NoSuchProcess):
                    one.kill()
        process.wait()

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def readiness(self):
        with requests.Session() as session, suppress(requests.ConnectionError):
            session.trust_env = False
            return session.get(f"{self.site}ready/", timeout=30).json()
        return {}

    def shell(self, code):
        return self.run("fdss", "manage", "shell", "-v0", "-c", code)

    def first_admin(self):
        return Api(self.site, self.shell(FIRST_ADMIN))


class Embedded(Installation):
    def start(self, *, faulty=False):
        self.spawn("web", ["fdss", "serve", "--port", str(self.port)], faulty=faulty)
        wait_for(self.readiness)


class Team(Installation):
    """Only the addresses differ from the containers', since here they share one network."""

    def __init__(self, folder, database_url, **variables):
        self.services = services(**variables)
        settings = self.services["web"]["environment"]
        self.redis_port = free_port()
        redis_url = settings["REDIS_URL"].replace("redis:6379", f"127.0.0.1:{self.redis_port}")
        super().__init__(
            folder, **settings | {"DATABASE_URL": database_url, "REDIS_URL": redis_url}
        )
        self.env["FDSS_BIND"] = f"127.0.0.1:{self.port}"

    def migrate(self):
        self.run(*self.services["migrate"]["command"])

    def start(self, *names, faulty=False):
        """A name such as `worker 2` is a second copy of a service."""
        for name in names:
            command = list(self.services[name.split()[0]]["command"])
            if name == "redis":
                command += ["--bind", "127.0.0.1", "--port", str(self.redis_port)]
                command += ["--dir", str(self.folder)]
            self.spawn(name, command, faulty=faulty and name.startswith("worker"))
        if "web" in names:
            wait_for(self.readiness)
        if "redis" in names and "web" in self.processes:
            wait_for(lambda: self.readiness()["queue"] == "ok")

    def is_healthy(self, name):
        kind, *test = self.services[name]["healthcheck"]["test"]
        command = ["sh", "-c", test[0]] if kind == "CMD-SHELL" else test
        return subprocess.run(command, env=self.env, capture_output=True).returncode == 0
