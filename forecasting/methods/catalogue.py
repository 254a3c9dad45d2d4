"""Every method by name, with what it needs and what stands in when a series is too short."""

from collections.abc import Callable
from dataclasses import dataclass

from forecasting.methods import intermittent, naive, smoothing
from forecasting.methods.arima import arima
from forecasting.methods.auto import auto
from forecasting.methods.fit import Fit
from forecasting.methods.rbf import rbf
from forecasting.preparation.prepared import Prepared


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    summary: str
    run: Callable[[Prepared, int], Fit]
    fewest: int = 4
    cycles: int = 0  # Whole seasonal cycles that it needs.
    fallback: str = "naive"
    uses_season: bool = True
    for_sparse_demand: bool = False
    literal: bool = False  # It takes the history as it is, with no pattern taken out.
    slow: bool = False

    def suits(self, series: Prepared) -> bool:
        cycles = len(series) // series.season_length if series.season_length > 1 else 0
        fewest = (
            1 if series.pattern and self.run is auto else self.fewest
        )  # Only a level is needed.
        return series.observations >= fewest and cycles >= self.cycles


def _sparse(name: str, title: str, summary: str, run: Callable[[Prepared, int], Fit]) -> Method:
    return Method(
        name, title, summary, run, fewest=1, uses_season=False, for_sparse_demand=True, literal=True
    )


METHODS = {
    method.name: method
    for method in (
        Method("auto", "Automatic", "Combines several views of the trend and season.", auto),
        Method(
            "naive",
            "Naive",
            "Repeats the last value.",
            naive.naive,
            1,
            uses_season=False,
            literal=True,
        ),
        Method(
            "seasonal_naive",
            "Seasonal naive",
            "Repeats the last season.",
            naive.seasonal_naive,
            fewest=1,
            cycles=1,
            literal=True,
            uses_season=False,
        ),
        Method("naive2", "Naive with seasons", "The last value, moved by season.", naive.naive2, 1),
        Method("regression", "Regression", "Extends the long-term trend.", naive.regression),
        Method("ses", "Single smoothing", "Holds the recent level, with no trend.", smoothing.ses),
        Method("holt", "Holt's smoothing", "Extends the recent trend.", smoothing.holt),
        Method("brown", "Brown's smoothing", "Extends a smoothed recent trend.", smoothing.brown),
        Method("damped", "Damped trend", "Lets the recent trend fade.", smoothing.damped),
        Method(
            "holt_winters",
            "Holt-Winters",
            "Extends the recent trend and a changing seasonal pattern.",
            smoothing.holt_winters,
            cycles=2,
            fallback="holt",
        ),
        Method("theta", "Theta", "The recent level plus half the trend.", smoothing.theta),
        Method("combining_a", "Combining A", "Averages four smoothers.", smoothing.combining_a),
        Method("rbf", "Rule-based", "Weighs four methods by the series' features.", rbf),
        _sparse("croston", "Croston", "Size of demand over time between.", intermittent.croston),
        _sparse("sba", "SBA", "Croston's rate without its upward bias.", intermittent.sba),
        _sparse("tsb", "TSB", "A rate that fades while nothing sells.", intermittent.tsb),
        _sparse("imapa", "IMAPA", "Smooths sums over several periods.", intermittent.imapa),
        Method("arima", "ARIMA", "Models the autocorrelations.", arima, fewest=10, slow=True),
    )
}
