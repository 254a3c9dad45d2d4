"""statsforecast, run in an environment of its own because it pins other library versions."""

import json
import subprocess
import venv
from collections.abc import Sequence
from pathlib import Path

import numpy as np

HOME = Path(__file__).parent / ".peer"
PYTHON = HOME / "bin" / "python"
REQUIREMENT = "statsforecast==2.1.1"

_PROGRAM = """
import json, sys, time
import numpy as np
from statsforecast import models

name, season_length, horizon, histories = json.load(sys.stdin)
model = getattr(models, name)(season_length=season_length)
model.forecast(np.array(histories[0]), horizon)  # Its start-up is not held against it.
start = time.process_time()
made = [model.forecast(np.array(y), horizon, level=[80, 95]) for y in histories]
json.dump([time.process_time() - start, [one["mean"].tolist() for one in made]], sys.stdout)
"""


def run_peer(
    model: str, season_length: int | list[int], horizon: int, histories: Sequence[np.ndarray]
) -> tuple[float, np.ndarray]:
    """CPU seconds a series, and the point forecasts."""
    install()
    request = json.dumps([model, season_length, horizon, [y.tolist() for y in histories]])
    answer = subprocess.check_output([PYTHON, "-c", _PROGRAM], input=request, text=True)
    seconds, points = json.loads(answer)
    return seconds / len(histories), np.array(points)


def install() -> None:
    if not any(HOME.glob("lib/*/site-packages/statsforecast")):
        venv.create(HOME, with_pip=True)
        subprocess.check_call([PYTHON, "-m", "pip", "install", "-q", "--no-compile", REQUIREMENT])
