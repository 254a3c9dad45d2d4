"""Django's backend, except that a page gives up on a silent server. A worker waits for it."""

from functools import partial
from typing import Any

import psycopg
from django.db.backends.postgresql import base
from psycopg.errors import ConnectionTimeout

from fdss.database.silence import CONNECT_SECONDS, SILENT, Pulse, serves_pages, watched

DEFAULTS = {
    "connect_timeout": CONNECT_SECONDS,
    # These end a wait on a machine that has gone, even if another has taken over its address.
    "keepalives_idle": 30,
    "keepalives_interval": 10,
    "keepalives_count": 3,
}


class DatabaseWrapper(base.DatabaseWrapper):
    pulse = Pulse()

    def get_connection_params(self) -> dict[str, Any]:
        return DEFAULTS | super().get_connection_params()

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        if not serves_pages.get():
            return super().get_new_connection(conn_params)
        if self.pulse.is_silent:
            raise psycopg.OperationalError(SILENT)
        connect = partial(psycopg.connect, **conn_params)
        try:
            connection = super().get_new_connection(conn_params)
        except ConnectionTimeout:
            self.pulse.lose(connect)
            raise

        def give_up_if_silent() -> None:
            self.pulse.check(connect)
            if self.pulse.is_silent:
                connection.close()
                raise psycopg.OperationalError(SILENT)

        wait = connection.wait
        connection.wait = lambda exchange, *rest, **named: wait(
            watched(exchange, give_up_if_silent), *rest, **named
        )
        return connection
