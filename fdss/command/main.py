"""The entry point: parses the arguments and turns bad input into a sentence."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from fdss.errors import InputError

# Each is a module here with `add_arguments(parser)` and `run(arguments)`. Only the one asked for
# is imported, so that `fdss read` does not wait for Django or the forecasting kernels.
COMMANDS = {
    "serve": "start the web application",
    "read": "show how a file is understood",
    "score": "detect features and score how hard each series is",
    "forecast": "forecast every series in a file",
    "backtest": "forecast from past origins, beside what happened",
    "exceptions": "rank the series by how large a change is forecast",
    "decompose": "forecast a total directly, and as volume times rate",
    "backup": "write all of an installation's data to one file",
    "restore": "load a backup into an empty installation",
    "manage": "run one of Django's commands, such as migrate or changepassword",
}


def launch() -> int:
    """As the process's own program, which may then tune the process."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its idle threads spin, for no gain here.
    gc.set_threshold(200_000)  # The libraries' many objects are not worth searching often.
    code = main()
    gc.freeze()  # Nor at the exit.
    return code


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = _parser(chosen=words[0] if words else "").parse_args(words)
    try:
        arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"fdss: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader (`head`, say) has all it wants. Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fdss", description="An adaptive forecasting decision support system."
    )
    parser.add_argument("--version", action="version", version=f"fdss {version('fdss')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name == chosen:
            module = import_module(f"fdss.command.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser
