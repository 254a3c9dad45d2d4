"""Runs `fdss` or `celery` as usual, except for a series that starts with the value MARKED.

While a file named `hold` is in the data folder, whoever forecasts that series makes one named
`held` and waits. While there is one named `crash`, it makes `crashed` and dies on the spot.
"""

import os
import signal
import sys
import time
from importlib.metadata import entry_points
from pathlib import Path

from forecasting import engine

MARKED = 666.0


def with_faults(forecast):
    def faulty(series, *args, **kwargs):
        if series.filled[0] * series.unit == MARKED:
            folder = Path(os.environ["FDSS_DATA_DIR"])
            if (folder / "crash").exists():
                (folder / "crashed").touch()
                os.kill(os.getpid(), signal.SIGKILL)
            if (folder / "hold").exists():
                (folder / "held").touch()
            while (folder / "hold").exists():
                time.sleep(0.05)
        return forecast(series, *args, **kwargs)

    return faulty


if __name__ == "__main__":
    engine.forecast_prepared = with_faults(engine.forecast_prepared)
    del sys.argv[0]
    (command,) = entry_points(group="console_scripts", name=sys.argv[0])
    sys.exit(command.load()())
