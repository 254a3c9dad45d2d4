"""What a threshold has cost and caught on the dataset's own history."""

import math
from collections.abc import Iterable
from dataclasses import asdict, astuple, dataclass
from typing import Any

import numpy as np

from fdss.forecasts.watching import watch_in
from fdss.review.kinds import LARGE_CHANGES, LargeChange
from fdss.review.models import WarningBacktest
from fdss.series.cycles import up_to
from fdss.series.models import Cycle
from forecasting.large_changes import Watch
from forecasting.roc import Curve
from forecasting.warning_trials import Contender, Evidence, complexity_and_pauc

POINTS_KEPT = 500


def summed_up(trials: Iterable[list[list[float]]], watch: Watch) -> dict[str, Any]:
    """By kind. One with too few large changes to go by is left out."""
    table, result = np.array(list(trials)), {}
    for kind in LARGE_CHANGES.values() if table.size else ():
        evidence = Evidence(table[:, :, kind.step - 1], watch, kind.direction)
        if curves := evidence.curves():
            contenders = evidence.contenders()
            tau = complexity_and_pauc(contenders)
            result[kind.name] = {
                "curves": [np.array(astuple(one.thinned(POINTS_KEPT))).tolist() for one in curves],
                "cases": len(table),
                "true_cases": int(evidence.truths.sum()),
                "contenders": [asdict(one) for one in contenders],
                "tau": None if math.isnan(tau[0]) else tau,
            }
    return result


@dataclass(frozen=True)
class Promise:
    """A threshold is chosen on `earlier` origins. What is said of it comes from `later` ones."""

    kind: LargeChange
    earlier: Curve
    later: Curve
    cases: int
    true_cases: int
    contenders: list[Contender]
    tau: tuple[float, float] | None

    def in_words(self, threshold: float) -> str:
        false_alarms, caught = self.later.at(threshold)
        if not false_alarms:
            cost = "no false alarms"
        elif false_alarms > 0.4:
            cost = f"{round(10 * false_alarms)} false alarms in 10"
        else:
            cost = f"1 false alarm in {round(1 / false_alarms)}"
        return f"catches about {round(10 * caught)} in 10 large {self.kind.noun}s, with {cost}"


def latest_backtest(cycle: Cycle) -> WarningBacktest | None:
    """Of the warnings as they are defined in this cycle."""
    latest = up_to(cycle, WarningBacktest.objects.all()).last()
    return latest if latest and latest.watch == asdict(watch_in(cycle)) else None


def promise_of(backtest: WarningBacktest | None, kind: LargeChange) -> Promise | None:
    if backtest is None or not (found := backtest.result.get(kind.name)):
        return None
    earlier, later = (Curve(*np.array(rows)) for rows in found["curves"])
    contenders = [Contender(**one) for one in found["contenders"]]
    return Promise(
        kind, earlier, later, found["cases"], found["true_cases"], contenders, found["tau"]
    )
