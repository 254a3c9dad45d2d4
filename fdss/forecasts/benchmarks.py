"""How each method has done on a dataset's own history.

Errors are scaled by each series' own past changes (MASE), so that series of any size can be
averaged. Chunks keep sums, which add up, and the means are taken at the end.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdss.complexity.inputs import Inputs
from fdss.forecasts.models import Benchmark
from fdss.series.models import Dataset
from forecasting.arrays import Floats
from forecasting.measures import ratios, smape
from forecasting.methods.catalogue import METHODS, Method

NAIVE, SYSTEM = "naive2", "auto"
QUICK_METHODS = [name for name, method in METHODS.items() if not method.slow]
FEWEST_TO_LOSE = 20
LOSING_MARGIN, LOSING_WINS = 1.1, 0.4

# For each label and method, sums over series: these figures, then the scaled error at each lead.
Tallies = dict[str, dict[str, list[float]]]
SERIES, UNDEFINED, SMAPE, BEAT_NAIVE, BEAT_SYSTEM, BY_LEAD = range(6)


def tally(
    inputs: Inputs, *, horizon: int, origins: int, methods: Sequence[str]
) -> dict[str, Floats]:
    """One series' row for each method. Empty if its own history is too short to backtest."""
    launch = inputs.product.lifecycle.launch if inputs.product else None
    if launch is not None and launch > inputs.history.end + 1 - horizon * origins:
        return {}
    trials = [
        trial
        for trial in inputs.trials(horizon=horizon, origins=origins, methods=methods)
        if trial.series.observations >= METHODS[SYSTEM].fewest and np.isfinite(trial.actual).all()
    ]
    if not trials:
        return {}
    changes = np.abs(trials[0].outcome(SYSTEM).history_changes)
    scale = changes.mean() if changes.size else 0.0
    errors = {
        method: np.mean(
            [np.abs(trial.forecasts[method] - trial.actual) for trial in trials], axis=0
        )
        for method in methods
    }
    return {
        method: np.array([
            1,
            not scale,
            np.mean([smape(trial.outcome(method)) for trial in trials]),
            error.sum() < errors[NAIVE].sum(),
            error.sum() < errors[SYSTEM].sum(),
            *(error / scale if scale else 0 * error),
        ])
        for method, error in errors.items()
    }  # fmt: skip


def added(parts: Iterable[dict[str, dict[str, Any]]]) -> Tallies:
    total: Tallies = {}
    for part in parts:
        for label, rows in part.items():
            for method, row in rows.items():
                sums = total.setdefault(label, {})
                sums[method] = np.add(sums.get(method, 0), row).tolist()
    return total


@dataclass(frozen=True)
class Record:
    """One method on a set of series."""

    method: Method
    series: int
    undefined: int  # Series whose history never changed, and so have no scaled error.
    mase: float
    smape: float
    against_naive: float  # −0.2 is an error a fifth under the naive forecast's.
    against_system: float
    beat_naive: float
    beat_system: float
    by_lead: Floats  # Its error over the naive forecast's, at each lead.

    @property
    def keeps_losing(self) -> bool:
        is_worse = 1 + self.against_system > LOSING_MARGIN and self.beat_system < LOSING_WINS
        return self.series >= FEWEST_TO_LOSE and is_worse


def records_in(tallies: Tallies, label: str | None = None) -> dict[str, Record]:
    """By method, the most accurate first."""
    sums = added({"": rows} for own, rows in tallies.items() if label in (None, own)).get("", {})
    leads = {method: np.array(row[BY_LEAD:]) for method, row in sums.items()}

    def against(method: str, other: str) -> float:
        return float(ratios(leads[method].sum(), leads[other].sum())) - 1

    return {
        method: Record(
            METHODS[method],
            series=int(row[SERIES]),
            undefined=int(row[UNDEFINED]),
            mase=float(ratios(leads[method].mean(), np.array(row[SERIES] - row[UNDEFINED]))),
            smape=row[SMAPE] / row[SERIES],
            against_naive=against(method, NAIVE),
            against_system=against(method, SYSTEM),
            beat_naive=row[BEAT_NAIVE] / row[SERIES],
            beat_system=row[BEAT_SYSTEM] / row[SERIES],
            by_lead=ratios(leads[method], leads[NAIVE]),
        )
        for method, row in sorted(sums.items(), key=lambda pair: leads[pair[0]].sum())
    }


def latest_benchmark(dataset: Dataset) -> Benchmark | None:
    return Benchmark.objects.filter(cycle__dataset=dataset).first()
