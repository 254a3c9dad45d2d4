"""What the warnings give a manager, how well they rank large falls, and whether a rate holds.

Car parts are read from `demand/carparts.csv` in the folder that FDSS_REFERENCE_DATA names.
"""

import os
from pathlib import Path

import numpy as np

from fdss.tables.reader import read_file
from forecasting.competitions import Contest, competition
from forecasting.engine import forecast_prepared
from forecasting.frequency import Frequency
from forecasting.knowledge import Direction
from forecasting.large_changes import (
    DEFAULT_THRESHOLD,
    FOR_NEW_DATASETS,
    STEPS,
    Watch,
    Yardstick,
    came_true,
    is_rebound,
    signals_of,
)
from forecasting.preparation.prepared import Prepared, prepare
from forecasting.roc import pauc
from forecasting.warning_trials import Evidence, trials_of

M3 = list(competition("M3", "monthly"))
MICRO = [one for one in M3 if 1402 <= one.position <= 1875]
TOURISM = list(competition("Tourism", "monthly"))
WATCHES = {"the paper's settings": Watch(), "a new dataset's settings": FOR_NEW_DATASETS}
KINDS = [(direction, step) for direction in (Direction.DOWN, Direction.UP) for step in (1, 2)]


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


def replayed(contests: list[Contest], watch: Watch) -> dict[tuple[Direction, int], Evidence]:
    trials = np.array([
        trial
        for one in contests
        for trial in trials_of(
            one.history, one.frequency, watch, number=one.position, season_length=None
        )
    ])  # fmt: skip
    return {(way, step): Evidence(trials[:, :, step - 1], watch, way) for way, step in KINDS}


def what_a_manager_gets() -> None:
    for title, watch in WATCHES.items():
        for (direction, step), evidence in replayed(MICRO, watch).items():
            earlier, _ = evidence.curves()
            for name, at in ("default", DEFAULT_THRESHOLD), ("10%", earlier.threshold_for(0.1)):
                counts = evidence.replay().counts(at, len(MICRO))
                print(
                    f"M3 micro, {title}, {direction} {step}, {name} threshold: "
                    f"{counts.warnings:.1f} warnings a cycle, {counts.share_true:.0%} come true, "
                    f"{counts.share_missed:.0%} of {counts.large_changes:.1f} missed"
                )


def lists(many: list[Prepared], watch: Watch) -> dict[tuple[Direction, int], list[tuple]]:
    """Each kind's list at the default threshold, as (severity, units, last z, position)."""
    found = {kind: [] for kind in KINDS}
    for position, series in enumerate(many):
        stick = Yardstick(series, watch)
        for (way, step), signal in signals_of(stick, forecast_prepared(series, STEPS)).items():
            is_apart = watch.returns_apart and is_rebound(stick.last_z, way, watch.large)
            if signal.severity >= DEFAULT_THRESHOLD and not is_apart:
                units = way.sign * (signal.expected - signal.unchanged)
                found[way, step].append((signal.severity, units, stick.last_z, position))
    return found


def season() -> None:
    many = [prepare(one.history, one.frequency) for one in TOURISM]
    for title, watch in WATCHES.items():
        found = lists(many, watch)
        shares = (f"{w} {s} {len(rows) / len(many):.0%}" for (w, s), rows in found.items())
        on_any = len({row[-1] for rows in found.values() for row in rows}) / len(many)
        print(f"Tourism monthly flagged, {title}: {', '.join(shares)}, any {on_any:.0%}")


def returns_to_normal(path: Path) -> None:
    histories = read_file(path).series
    end = max(one.start + len(one.values) for one in histories)
    current = [one for one in histories if one.start + len(one.values) == end]
    many = [
        prepare(one.values, Frequency.MONTHLY) for one in current if np.isfinite(one.values[-1])
    ]
    for title, watch in WATCHES.items():
        falls = lists(many, watch)[Direction.DOWN, 1]
        for order, column in ("most unusual", 0), ("most units", 1):
            last = np.array([row[2] for row in sorted(falls, key=lambda row: -row[column])[:20]])
            print(
                f"Car parts, {title}, {len(falls)} falls, top 20 by {order}: "
                f"{is_rebound(last, Direction.DOWN, watch.large).sum()} returns to normal, "
                f"{(last > 0).sum()} after any rise"
            )


def promise(title: str, contests: list[Contest]) -> None:
    for (direction, step), evidence in replayed(contests, FOR_NEW_DATASETS).items():
        earlier, later = evidence.curves()
        found = [later.at(earlier.threshold_for(share)) for share in (0.05, 0.1, 0.2)]
        print(title, direction, step, *(f"{a:.1%} (catches {b:.0%})" for a, b in found))


if __name__ == "__main__":
    what_a_manager_gets()
    season()
    if folder := os.environ.get("FDSS_REFERENCE_DATA"):
        returns_to_normal(Path(folder, "demand", "carparts.csv"))
    ranking()
    print("Ordinary periods flagged on later origins, for a choice of 5%, 10% and 20%:")
    promise("M3", M3)
    promise("M3 micro", MICRO)
    promise("Tourism", TOURISM)
