"""`fdss serve`: bring the database up to date and serve the application on this machine."""

import os
from argparse import ArgumentParser, Namespace
from typing import Any

import django
import waitress
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import OperationalError

from fdss.errors import InputError

HOST = "127.0.0.1"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000")
    parser.add_argument(
        "--data-dir", metavar="DIR", help="where to keep the data; default: your user data folder"
    )


def run(arguments: Namespace) -> None:
    _set_up(arguments.data_dir)
    server = _listen(arguments.port)

    from fdss.jobs.sweep import resume_embedded_work  # Models load only once Django is set up.

    if not settings.REDIS_URL:
        resume_embedded_work()
    print(f"http://{HOST}:{server.effective_port}/", flush=True)
    server.run()


def _set_up(data_dir: str | None) -> None:
    if data_dir:
        os.environ["FDSS_DATA_DIR"] = data_dir
    os.environ["DJANGO_SETTINGS_MODULE"] = "fdss.settings"
    try:
        django.setup()
        call_command("migrate", verbosity=0)
    except OSError as error:
        raise InputError(
            f"Cannot keep data in {error.filename}: {error.strerror}. "
            "Name another folder with --data-dir."
        ) from error
    except OperationalError as error:
        raise InputError(f"Cannot open the database: {error}") from error
    except ImproperlyConfigured as error:
        raise InputError(str(error)) from error


def _listen(port: int) -> Any:
    from fdss.wsgi import application

    if not 0 <= port <= 65_535:
        raise InputError(f"--port takes a number from 0 to 65535, not {port}.")
    try:
        return waitress.create_server(application, host=HOST, port=port, threads=8)
    except OSError as error:
        raise InputError(
            f"Cannot listen on port {port}: {error.strerror}. Choose another with --port."
        ) from error
