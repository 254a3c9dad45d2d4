"""`fdss backup`: all of an installation's data, in one file."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from fdss.command.installation import add_data_dir_argument, installation


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the zip file to write")
    add_data_dir_argument(parser)


def run(arguments: Namespace) -> None:
    with installation(arguments.data_dir):
        from fdss.operations.backups import write_backup  # Loads only once Django is set up.

        rows = write_backup(arguments.file)
    print(f"Wrote {rows:,} rows to {arguments.file}.")
