"""Telling a PostgreSQL server that has fallen silent from one that is busy.

A time limit would cut long statements and lock waits, and keepalives are answered by the kernel
even of a paused server. So a statement that goes quiet asks whether a new connection gets a reply.
"""

import threading
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, TypeVar

import psycopg
from psycopg.errors import ConnectionTimeout

T = TypeVar("T")

QUIET_SECONDS, CONNECT_SECONDS = 2, 4
SILENT = "The database is not answering."

serves_pages = ContextVar("serves_pages", default=False)  # Of a thread, from its first request on.


class Pulse:
    """Shared by a process's threads, so that only the first pages of an outage have to wait."""

    def __init__(self) -> None:
        self.is_silent = False
        self._lock, self._heard_at = threading.Lock(), 0.0

    def check(self, connect: Callable[[], psycopg.Connection[Any]]) -> None:
        with self._lock:
            is_due = not self.is_silent and time.monotonic() - self._heard_at > QUIET_SECONDS
            if is_due and not self._replies(connect):
                self.lose(connect)

    def lose(self, connect: Callable[[], psycopg.Connection[Any]]) -> None:
        def listen() -> None:
            try:
                while not self._replies(connect):
                    pass
            finally:
                self.is_silent = False

        if not self.is_silent:
            self.is_silent = True
            threading.Thread(target=listen, name="fdss-pulse", daemon=True).start()

    def _replies(self, connect: Callable[[], psycopg.Connection[Any]]) -> bool:
        with suppress(psycopg.Error):  # A refusal, such as “too many clients”, is a reply too.
            try:
                connect().close()
            except ConnectionTimeout:
                return False
        self._heard_at = time.monotonic()
        return True


def watched(
    exchange: Generator[Any, Any, T], when_quiet: Callable[[], None]
) -> Generator[Any, Any, T]:
    """psycopg resumes an exchange ten times a second, with 0 if the socket has no news."""
    try:
        wanted, heard_at = next(exchange), time.monotonic()
        while True:
            if news := (yield wanted):
                heard_at = time.monotonic()
            elif time.monotonic() - heard_at > QUIET_SECONDS:
                when_quiet()
            wanted = exchange.send(news)
    except StopIteration as end:
        result: T = end.value
        return result
