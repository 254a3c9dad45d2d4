"""The default method: several views of the trend, averaged without the two most extreme."""

from dataclasses import dataclass, replace

import numpy as np

from forecasting.arrays import Floats
from forecasting.forces import force_direction
from forecasting.frequency import Frequency
from forecasting.kernels import kernel
from forecasting.methods.fit import Fit
from forecasting.methods.intermittent import sparse_rate
from forecasting.methods.scales import Scaled, scaled
from forecasting.methods.smoothing import DAMPED, SINGLE, Smoother
from forecasting.preparation.demand import Demand
from forecasting.preparation.prepared import Prepared
from forecasting.result import Component
from forecasting.statistics import fit_line

FLAT = 0.005  # A trend that moves the forecast by less than this share is called flat.
VISIBLE_SEASON = 0.01


@dataclass(frozen=True)
class Member:
    title: str
    smoother: Smoother
    in_logs: bool


_QUICK = Smoother(trend_shares=(0.1, 0.3, 0.8), dampings=(0.85, 0.95))
_DRIFT = Smoother(drift_share=1.0, carries=True)
_SLOW = Smoother(alphas=(0.02, 0.06, 0.12, 0.2), drift_share=0.5, carries=True)
_LEVEL = Smoother(carries=True)

# Chosen on M1 and M3.
MEMBERS = (
    Member("Recent trend, in units", _QUICK, in_logs=False),
    Member("Recent trend, in percent", _QUICK, in_logs=True),
    Member("Fading trend, in percent", DAMPED, in_logs=True),
    Member("Long-term trend, in units", _DRIFT, in_logs=False),
    Member("Long-term trend, in percent", _DRIFT, in_logs=True),
    Member("Return to the usual level, in percent", _SLOW, in_logs=True),
)
# From one week, day or hour to the next, a move is more often a passing swing than a new trend.
SHORT_PERIOD_MEMBERS = (
    Member("Latest level, in units", _LEVEL, in_logs=False),
    Member("Fading trend, in percent", replace(DAMPED, carries=True), in_logs=True),
    *MEMBERS[3:],
    Member("Return to the usual level, in units", _SLOW, in_logs=False),
)
SHORT_PERIODS = (Frequency.WEEKLY, Frequency.DAILY, Frequency.HOURLY)


def auto(series: Prepared, horizon: int) -> Fit:
    if series.demand is Demand.ENDED:
        return Fit(np.zeros(horizon), _why_zero(series))
    if series.demand is Demand.INTERMITTENT:
        return _sparse(series, horizon)
    scales = _scales(series, horizon)
    members = SHORT_PERIOD_MEMBERS if series.frequency in SHORT_PERIODS else MEMBERS
    paths = np.array([scales[one.in_logs].forecast(one.smoother, horizon) for one in members])
    path, weights = _mean_of_the_middle(paths)
    own_scale = scales[series.in_logs]
    flat = own_scale.forecast(SINGLE, horizon)
    apart = (path - flat) / max(np.abs(flat).sum() / horizon, FLAT)
    forces = force_direction(series)
    if forces and apart[-1] * forces.sign < 0:
        trend = "The history's trend runs against the stated causal forces, so it is dropped."
        level = Component("Latest level, with no trend", 1.0, flat)
        return Fit(flat, _explain(trend, series, own_scale), (level,), lean=forces.sign)
    components = tuple(
        Component(_title(member, scales[member.in_logs]), weight, point)
        for member, weight, point in zip(members, weights.tolist(), paths, strict=True)
    )
    move = fit_line(apart)[1] * horizon if horizon > 1 else apart[0]
    return Fit(path, _explain(_trend(move, series, horizon), series, own_scale), components)


def _scales(series: Prepared, horizon: int) -> dict[bool, Scaled]:
    """What a member that asks for logs, or does not, is given. A stated form decides for all."""
    if series.knowledge.functional_form or not series.allows_logs:
        return dict.fromkeys((False, True), scaled(series, horizon, in_logs=series.in_logs))
    return {in_logs: scaled(series, horizon, in_logs=in_logs) for in_logs in (False, True)}


@kernel
def _mean_of_the_middle(paths: Floats) -> tuple[Floats, Floats]:
    """Each period's mean without its highest and lowest, and each member's share of the result."""
    count, horizon = paths.shape
    path, weights = np.zeros(horizon), np.zeros(count)
    for h in range(horizon):
        lowest, highest = 0, count - 1
        for k in range(count):
            if paths[k, h] < paths[lowest, h]:
                lowest = k
            if paths[k, h] > paths[highest, h]:
                highest = k
        for k in range(count):
            if k != lowest and k != highest:
                path[h] += paths[k, h] / (count - 2)
                weights[k] += 1 / (count - 2) / horizon
    return path, weights


def _sparse(series: Prepared, horizon: int) -> Fit:
    y = series.filled
    return Fit(
        np.full(horizon, sparse_rate(y)),
        f"Demand is sparse: {np.count_nonzero(y)} of {len(y)} {series.frequency.unit}s had any. "
        "Nothing tells when the next will come, so the line is flat, at the recent average rate.",
    )


def _title(member: Member, scale: Scaled) -> str:
    if member.in_logs == scale.in_logs:
        return member.title
    return member.title.rsplit(" ", 1)[0] + (" percent" if scale.in_logs else " units")


def _why_zero(series: Prepared) -> str:
    sales = np.flatnonzero(series.filled)
    if not sales.size:
        return "Every value so far is zero, so the forecast is zero."
    return (
        f"After steady demand there has been none for {len(series) - 1 - sales[-1]} "
        f"{series.frequency.unit}s. The item looks discontinued, so the forecast is zero."
    )


def _trend(move: float, series: Prepared, horizon: int) -> str:
    if abs(move) < FLAT:
        return "The history shows no trend steady enough to extend, so the level stays flat."
    span = f"{horizon} {series.frequency.unit}{'s' * (horizon > 1)}"
    # A fall of more than the whole level, or a rise from next to nothing, makes no percentage.
    pace = f"by about {max(abs(move), 0.01):.0%}" if -0.9 < move < 2 else "steeply"
    return (
        f"The level {'rises' if move > 0 else 'falls'} {pace} over {span}, "
        "weighing the recent trend against the long-term one."
    )


def _explain(trend: str, series: Prepared, scale: Scaled) -> str:
    sentences = [trend]
    patterns = [series.season_name] if np.abs(scale.season).max() > VISIBLE_SEASON else []
    if series.long_season_length and np.abs(scale.long_season_ahead).max() > VISIBLE_SEASON:
        patterns.append("weekly" if series.frequency is Frequency.HOURLY else "yearly")
    if patterns:
        sentences.append(f"It repeats the {' and the '.join(patterns)} pattern.")
    if count := len(series.outliers):
        sentences.append(f"{count} unusual value{'s were' if count > 1 else ' was'} toned down.")
    return " ".join(sentences)
