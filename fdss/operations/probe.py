"""A container's health check: fails unless the web server beside it is ready."""

import os
from urllib.request import ProxyHandler, build_opener

if __name__ == "__main__":
    port = os.environ.get("FDSS_BIND", ":8000").rpartition(":")[2]
    build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/ready/", timeout=8)
