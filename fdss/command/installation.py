"""What the commands that use an installation's database share."""

import os
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError

from fdss.errors import InputError


def add_data_dir_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--data-dir", metavar="DIR", help="where the data is kept; default: your user data folder"
    )


@contextmanager
def installation(data_dir: str | None) -> Iterator[None]:
    """Sets Django up. A folder or a database that cannot be used becomes a sentence."""
    if data_dir:
        os.environ["FDSS_DATA_DIR"] = data_dir
    os.environ["DJANGO_SETTINGS_MODULE"] = "fdss.settings"
    try:
        _set_up()
        yield
    except OSError as error:
        raise InputError(f"Cannot use {error.filename or 'the disk'}: {error.strerror}.") from error
    except OperationalError as error:
        raise InputError(f"Cannot open the database: {error}") from error
    except ImproperlyConfigured as error:
        raise InputError(str(error)) from error


def _set_up() -> None:
    """The settings make the data folder as they load."""
    try:
        django.setup()
    except OSError as error:
        raise InputError(
            f"Cannot keep data in {error.filename}: {error.strerror}. "
            "Name another folder with --data-dir."
        ) from error
