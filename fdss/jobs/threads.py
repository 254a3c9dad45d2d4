"""The embedded runner: a thread in the web server that stands in for Celery's workers.

One thread is enough. SQLite has a single writer, and more would only slow the pages down. It is a
daemon, unlike an executor's, so that Ctrl-C does not wait for a run; the next start resumes it.
"""

import logging
import queue
import threading
import time
from collections.abc import Callable
from functools import cache, partial

from django.db import connections

logger = logging.getLogger(__name__)

_calls: queue.Queue[Callable[[], object]] = queue.Queue()


def submit(function: Callable[..., object], *arguments: object) -> None:
    _start()
    _calls.put(partial(function, *arguments))


def submit_every(seconds: float, function: Callable[[], object]) -> None:
    def repeat() -> None:
        while True:
            time.sleep(seconds)
            submit(function)

    threading.Thread(target=repeat, name="fdss-timer", daemon=True).start()


def wait_until_idle() -> None:
    _calls.join()


@cache
def _start() -> None:
    threading.Thread(target=_work, name="fdss-runner", daemon=True).start()


def _work() -> None:
    while True:
        call = _calls.get()
        try:
            call()
        except Exception:
            logger.exception("Background work failed")
        finally:
            connections.close_all()
            _calls.task_done()
