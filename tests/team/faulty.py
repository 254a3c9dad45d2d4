"""Runs `fdss` or `celery` as usual, except for a series that starts with the value MARKED.

While a file named `hold` is in the data folder, whoever meets that series makes one named
`held` and waits. While there is one named `crash`, it dies on the spot.
"""

import os
import signal
import sys
import time
from importlib.metadata import entry_points
from pathlib import Path

from forecasting.preparation import prepared

MARKED = 666.0


def with_faults(prepare):
    def faulty(values, *args, **kwargs):
        if values[0] == MARKED:
            folder = Path(os.environ["FDSS_DATA_DIR"])
            if (folder / "crash").exists():
                os.kill(os.getpid(), signal.SIGKILL)
            if (folder / "hold").exists():
                (folder / "held").touch()
            while (folder / "hold").exists():
                time.sleep(0.05)
        return prepare(values, *args, **kwargs)

    return faulty


if __name__ == "__main__":
    prepared.prepare = with_faults(prepared.prepare)
    del sys.argv[0]
    (command,) = entry_points(group="console_scripts", name=sys.argv[0])
    sys.exit(command.load()())
