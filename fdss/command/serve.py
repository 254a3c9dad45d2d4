"""`fdss serve`: bring the database up to date and serve the application on this machine."""

import gc
import socket
import sys
from argparse import ArgumentParser, Namespace
from typing import Any

import waitress
from django.conf import settings
from django.core.management import call_command

from fdss.command.installation import add_data_dir_argument, installation
from fdss.errors import InputError

HOST = "127.0.0.1"
COLLECT_AFTER = 2_000  # New objects, as in Python 3.13. A server cannot let its garbage pile up.


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000")
    add_data_dir_argument(parser)


def run(arguments: Namespace) -> None:
    with installation(arguments.data_dir):
        from fdss.operations.upgrades import copy_before_migrating

        copy_before_migrating()
        call_command("migrate", verbosity=0)
    server = _listen(arguments.port)

    from fdss.jobs.sweep import resume_embedded_work  # Models load only once Django is set up.

    gc.collect()
    gc.freeze()  # What is loaded by now stays, and need not be searched during a request.
    gc.set_threshold(COLLECT_AFTER)
    if not settings.REDIS_URL:
        resume_embedded_work()
    print(f"http://{HOST}:{server.effective_port}/", flush=True)
    server.run()


def _listen(port: int) -> Any:
    from fdss.operations.early_refusal import Channel
    from fdss.wsgi import application

    server = waitress.create_server(
        application,
        sockets=[_bound(port)],
        threads=8,
        clear_untrusted_proxy_headers=False,  # The application decides which proxy to believe.
        max_request_body_size=sys.maxsize,  # The channel has a lower limit, and clearer words.
    )
    server.channel_class = Channel
    return server


def _bound(port: int) -> socket.socket:
    """Waitress would set SO_REUSEADDR, with which Windows lets two servers share a port."""
    if not 0 <= port <= 65_535:
        raise InputError(f"--port takes a number from 0 to 65535, not {port}.")
    listener = socket.socket()
    try:
        option = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
        listener.setsockopt(socket.SOL_SOCKET, option, 1)
        listener.bind((HOST, port))
        listener.listen()
    except OSError as error:
        listener.close()
        raise InputError(
            f"Cannot listen on port {port}: {error.strerror}. Choose another with --port."
        ) from error
    return listener
