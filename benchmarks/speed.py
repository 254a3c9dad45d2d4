"""CPU a series of the whole `fdss forecast`, beside statsforecast's AutoETS in the same run."""

import resource
import subprocess
import sys
import tempfile
from itertools import cycle, islice
from pathlib import Path

import numpy as np
from peer import run_peer

from forecasting.competitions import competition

SERIES = 10_000
PEER_SAMPLE = 100
HORIZON = 18


def write_file(path: Path, histories: list[np.ndarray]) -> None:
    with path.open("w") as file:
        file.write("series,period,value\n")
        for key, values in enumerate(histories):
            months = np.datetime64("2025-01") - np.arange(len(values), 0, -1)
            rows = zip(months.astype(str).tolist(), values.tolist(), strict=True)
            file.writelines(f"S{key},{month}-01,{value}\n" for month, value in rows)


def command_seconds(path: Path) -> float:
    """Start-up, reading, scoring, forecasting and writing, all counted."""
    command = [Path(sys.executable).with_name("fdss"), "forecast", path, f"--horizon={HORIZON}"]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    histories = list(islice(cycle(one.history for one in competition("M3", "monthly")), SERIES))
    with tempfile.TemporaryDirectory() as folder:
        write_file(path := Path(folder) / "monthly.csv", histories)
        command_seconds(path)  # So that the one-time compile is behind us.
        ours = command_seconds(path) / SERIES
    theirs, _ = run_peer("AutoETS", 12, HORIZON, histories[:: SERIES // PEER_SAMPLE])
    print(f"fdss {ours * 1000:.2f} ms, AutoETS {theirs * 1000:.0f} ms: {theirs / ours:.0f} times")


if __name__ == "__main__":
    main()
