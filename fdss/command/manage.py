"""`fdss manage`: what `manage.py` does, for an installed FDSS."""

from argparse import REMAINDER, ArgumentParser, Namespace

from django.core.management import execute_from_command_line

from fdss.command.installation import add_data_dir_argument, installation


def add_arguments(parser: ArgumentParser) -> None:
    add_data_dir_argument(parser)
    parser.add_argument("words", nargs=REMAINDER, metavar="COMMAND")


def run(arguments: Namespace) -> None:
    with installation(arguments.data_dir):
        execute_from_command_line(["fdss manage", *arguments.words])
