"""A real OpenID provider on this machine, and the settings that name it."""

from contextlib import contextmanager

import requests
from oidc_provider_mock import run_server_in_thread


class Provider:
    def __init__(self, server):
        self.server, self.address = server, f"http://127.0.0.1:{server.server_port}"
        self.http = requests.Session()
        self.http.trust_env = False
        self.settings = {
            "FDSS_OIDC_ISSUER": self.address,
            "FDSS_OIDC_CLIENT_ID": "fdss",
            "FDSS_OIDC_CLIENT_SECRET": "$ecret",
            "FDSS_OIDC_ADMIN_GROUPS": "it",
            "FDSS_OIDC_MANAGER_GROUPS": "heads",
            "FDSS_OIDC_FORECASTER_GROUPS": "planners, buyers",
            "FDSS_OIDC_VIEWER_GROUPS": "sales",
            "NO_PROXY": "127.0.0.1",
        }

    def knows(self, subject, **claims):
        self.http.put(f"{self.address}/users/{subject}", json=claims).raise_for_status()

    def answers(self, url, **form):
        """Where it sends the browser back to."""
        return self.http.post(url, form, allow_redirects=False).headers["Location"]


@contextmanager
def providing():
    with run_server_in_thread(require_nonce=True) as server:
        yield Provider(server)
