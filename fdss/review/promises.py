"""What a threshold has cost and caught on the dataset's own history."""

import math
from collections.abc import Iterable
from dataclasses import asdict, astuple, dataclass
from typing import Any

import numpy as np

from fdss.display.numbers import format_number, format_percent
from fdss.forecasts.watching import watch_in
from fdss.review.kinds import LARGE_CHANGES, LargeChange
from fdss.review.models import WarningBacktest
from fdss.series.cycles import up_to
from fdss.series.models import Cycle
from forecasting.large_changes import Watch
from forecasting.roc import Curve
from forecasting.warning_counts import Counts, Replay
from forecasting.warning_trials import Contender, Evidence, complexity_and_pauc

POINTS_KEPT = 500


def summed_up(trials: Iterable[list[list[float]]], watch: Watch) -> dict[str, Any]:
    """By kind. One with too few large changes to go by is left out."""
    table, result = np.array(list(trials)), {}
    for kind in LARGE_CHANGES.values() if table.size else ():
        evidence = Evidence(table[:, :, kind.lead - 1], watch, kind.direction)
        if curves := evidence.curves():
            contenders = evidence.contenders()
            tau = complexity_and_pauc(contenders)
            result[kind.name] = {
                "curves": [np.array(astuple(one.thinned(POINTS_KEPT))).tolist() for one in curves],
                "replay": asdict(evidence.replay()),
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
    replay: Replay | None  # A backtest from 0.1.0 has none.

    def counts(self, cycle: Cycle, *thresholds: float) -> list[Counts | None]:
        """What each threshold would give in an average cycle of this one's size."""
        series = self.kind.watched(cycle).count()
        return [self.replay.counts(one, series) if self.replay else None for one in thresholds]


def about(count: float) -> str:
    """An average, to no more precision than it has."""
    decimals = 0 if count >= 10 else 1 if count >= 0.1 else 2
    return format_number(count, decimals).removesuffix(".00").removesuffix(".0")


def in_words(counts: Counts, kind: LargeChange) -> str:
    if not counts.warnings:
        return f"In the backtest this list stayed empty, and missed every large {kind.noun}."
    warnings = about(counts.warnings)
    return (
        f"Expect about {warnings} warning{'s' * (warnings != '1')} a cycle. In the backtest "
        f"{format_percent(counts.share_true)} came true, and {format_percent(counts.share_missed)} "
        f"of large {kind.noun}s were missed."
    )


def latest_backtest(cycle: Cycle) -> WarningBacktest | None:
    """Of the warnings as they are defined in this cycle."""
    latest = up_to(cycle, WarningBacktest.objects.all()).last()
    return latest if latest and Watch.from_json(latest.watch) == watch_in(cycle) else None


def promise_of(backtest: WarningBacktest | None, kind: LargeChange) -> Promise | None:
    if backtest is None or not (found := backtest.result.get(kind.name)):
        return None
    earlier, later = (Curve(*np.array(rows)) for rows in found["curves"])
    contenders = [Contender(**one) for one in found["contenders"]]
    replay = Replay(**found["replay"]) if "replay" in found else None
    return Promise(
        kind, earlier, later, found["cases"], found["true_cases"], contenders, found["tau"], replay
    )


def expected_of(kind: LargeChange, cycle: Cycle) -> Counts | None:
    """At the threshold in force. None until a backtest has counted it."""
    promise = promise_of(latest_backtest(cycle), kind)
    return promise.counts(cycle, kind.threshold(cycle))[0] if promise else None
