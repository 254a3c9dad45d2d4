"""How well the default warnings rank large falls, and whether a false-alarm rate holds."""

import numpy as np

from forecasting.competitions import Contest, competition
from forecasting.engine import forecast_prepared
from forecasting.knowledge import Direction
from forecasting.large_changes import STEPS, Watch, Yardstick, came_true, signals_of
from forecasting.preparation.prepared import prepare
from forecasting.roc import pauc
from forecasting.warning_trials import Evidence, trials_of

M3 = list(competition("M3", "monthly"))
MICRO = [one for one in M3 if 1402 <= one.position <= 1875]


def ranking() -> None:
    rows = []
    for one in MICRO:
        series = prepare(one.history, one.frequency)
        stick = Yardstick(series, Watch())
        signal = signals_of(stick, forecast_prepared(series, STEPS))[Direction.DOWN, 1]
        rows.append((signal.severity, stick.z(one.actual[:1])[0], stick.last_z))
    severity, actual, last = np.array(rows).T
    for large in (2.33, 1.65, 1.28):
        area = pauc(severity, came_true(actual, last, Direction.DOWN, large))
        print(f"M3 micro monthly, falls beyond {large}: PAUC {area:.4f}")


def promise(title: str, contests: list[Contest]) -> None:
    trials = [
        trial
        for one in contests
        for trial in trials_of(
            one.history, one.frequency, Watch(), number=one.position, season_length=None
        )
    ]
    for direction in Direction:
        for step in range(STEPS):
            earlier, later = Evidence(np.array(trials)[:, :, step], Watch(), direction).curves()
            found = [later.at(earlier.threshold_for(share)) for share in (0.05, 0.1, 0.2)]
            print(title, direction, step + 1, *(f"{a:.1%} (catches {b:.0%})" for a, b in found))


if __name__ == "__main__":
    ranking()
    print("False alarms on later origins, for a promise of 5%, 10% and 20%:")
    promise("M3", M3)
    promise("M3 micro", MICRO)
    promise("Tourism", list(competition("Tourism", "monthly")))
