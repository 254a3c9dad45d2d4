"""`fdss restore`: a backup, into an empty installation on either kind of database."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from fdss.command.installation import add_data_dir_argument, installation


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="written by fdss backup")
    add_data_dir_argument(parser)


def run(arguments: Namespace) -> None:
    with installation(arguments.data_dir):
        from fdss.operations.backups import restore_backup  # Loads only once Django is set up.

        rows = restore_backup(arguments.file)
    print(f"Restored {rows:,} rows from {arguments.file}.")
