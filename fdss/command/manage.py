"""`fdss manage`: what `manage.py` does, for an installed FDSS."""

from argparse import REMAINDER, ArgumentParser, Namespace

from django.core.management import execute_from_command_line

from fdss.command.installation import add_data_dir_argument, installation

ONLY_LOOKING = {"--plan", "--check", "--help", "-h"}


def add_arguments(parser: ArgumentParser) -> None:
    add_data_dir_argument(parser)
    parser.add_argument("words", nargs=REMAINDER, metavar="COMMAND")


def run(arguments: Namespace) -> None:
    with installation(arguments.data_dir):
        if arguments.words[:1] == ["migrate"] and ONLY_LOOKING.isdisjoint(arguments.words):
            from fdss.operations.upgrades import copy_before_migrating  # Needs Django set up.

            copy_before_migrating()
        execute_from_command_line(["fdss manage", *arguments.words])
