"""For `gunicorn fdss.wsgi --config python:fdss.gunicorn_settings`."""

import os

from fdss.logs import log_settings

bind = os.environ.get("FDSS_BIND", "127.0.0.1:8000")
workers = int(os.environ.get("WEB_CONCURRENCY", "2"))
threads = 4  # With threads, a slow upload or export does not count against the worker's timeout.
control_socket_disable = True
logconfig_dict = log_settings(as_json=True)
