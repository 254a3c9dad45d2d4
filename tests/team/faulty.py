"""Runs `fdss` or `celery` as usual, except for a series that starts with the value MARKED.

While a file named `hold` is in the data folder, whoever forecasts that series makes one named
`held` and waits. While there is one named `crash`, it dies on the spot. The files `hold learning`
and `hold reconciling` do the same as `hold` for the two other stages of a run.
"""

import os
import signal
import sys
import time
from importlib.metadata import entry_points
from pathlib import Path

from forecasting import engine
from forecasting.borrowing import groups
from forecasting.hierarchy import reconciliation

MARKED = 666.0


def file_named(name):
    return Path(os.environ["FDSS_DATA_DIR"]) / name


def wait_while(name):
    if file_named(name).exists():
        file_named("held").touch()
    while file_named(name).exists():
        time.sleep(0.05)


def with_faults(forecast):
    def faulty(series, *args, **kwargs):
        if series.filled[0] * series.unit == MARKED:
            if file_named("crash").exists():
                os.kill(os.getpid(), signal.SIGKILL)
            wait_while("hold")
        return forecast(series, *args, **kwargs)

    return faulty


def held_by(name, function):
    def held(*args, **kwargs):
        wait_while(name)
        return function(*args, **kwargs)

    return held


if __name__ == "__main__":
    engine.forecast_prepared = with_faults(engine.forecast_prepared)
    groups.learn_seasons = held_by("hold learning", groups.learn_seasons)
    reconciliation.reconcile = held_by("hold reconciling", reconciliation.reconcile)
    del sys.argv[0]
    (command,) = entry_points(group="console_scripts", name=sys.argv[0])
    sys.exit(command.load()())
