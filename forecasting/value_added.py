"""Forecast value added: whether the system beat the naive forecast, and people the system.

Errors are kept as sums, which add up across batches of series. A series' errors are not
independent of each other, so the uncertainty comes from how the series differ.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

SIZES = {"Under 5%": 0.05, "5% to 20%": 0.2, "20% to 50%": 0.5, "50% or more": math.inf}
FEWEST_FOR_A_RANGE = 5


@dataclass(frozen=True)
class Tally:
    periods: float
    forecasts: float  # Series, counted once for each cycle in which its numbers were decided.
    series: float
    actual: float
    naive_error: float
    system_error: float
    final_error: float
    # Over the series' own totals of error.
    system_squares: float
    final_squares: float
    products: float

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            *(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )

    @property
    def wapes(self) -> list[float]:
        """Of the naive, the system and the final forecast, as shares."""
        errors = self.naive_error, self.system_error, self.final_error
        return [error / self.actual if self.actual else math.nan for error in errors]

    @property
    def gain(self) -> float:
        """The share of the system's error that people removed. Negative if they added to it."""
        return 1 - self.final_error / self.system_error if self.system_error else math.nan

    @property
    def margin(self) -> float:
        """Half the gain's 95% interval, as for a ratio estimated from a sample of series."""
        from scipy.special import stdtrit

        if self.series < FEWEST_FOR_A_RANGE or not self.system_error:
            return math.nan
        ratio = 1 - self.gain
        scatter = self.final_squares - 2 * ratio * self.products + ratio**2 * self.system_squares
        error = math.sqrt(max(scatter, 0) * self.series / (self.series - 1)) / self.system_error
        return float(stdtrit(self.series - 1, 0.975) * error)

    @property
    def is_clear(self) -> bool:
        return abs(self.gain) > self.margin


def described(points: pd.DataFrame) -> pd.DataFrame:
    """With the `direction` and `size` of each change, which are empty where there was none."""
    change = points["final"] - points["system"]
    share = (change / points["system"]).abs()
    size = np.select([share < limit for limit in SIZES.values()], list(SIZES), list(SIZES)[-1])
    return points.assign(
        direction=np.select([change > 0, change < 0], ["up", "down"], ""),
        size=np.where(change != 0, size, ""),
    )


def tallies(points: pd.DataFrame, by: Sequence[str] = ()) -> dict[tuple[str, ...], Tally]:
    """`points` has `series`, `cycle`, `actual`, `naive`, `system`, `final`, and what `by` names.

    With a column `decided`, a number carried through several cycles counts as one forecast.
    """
    keys = [points[name].rename(f"by {name}") for name in by]
    errors = points[["naive", "system", "final"]].sub(points["actual"], axis=0).abs()
    rows = errors.assign(periods=1, actual=points["actual"].abs())
    decided = points["decided" if "decided" in points else "cycle"]
    forecasts = rows.groupby([*keys, points["series"], decided]).sum().assign(forecasts=1)
    series = forecasts.groupby(level=list(range(len(by) + 1))).sum()
    system, final = series["system"], series["final"]
    sums = series[["periods", "forecasts"]].assign(
        count=1,
        **{name: series[name] for name in ("actual", "naive", "system", "final")},
        system_squares=system**2,
        final_squares=final**2,
        products=system * final,
    )
    if not by:
        return {(): Tally(*sums.sum().tolist())}
    totals = sums.groupby(level=list(range(len(by)))).sum().reset_index()
    return {
        tuple(map(str, row[: len(by)])): Tally(*row[len(by) :])
        for row in totals.itertuples(index=False)
    }
