"""The default method: several views of the trend, averaged without the two most extreme."""

import numpy as np

from forecasting.arrays import Floats
from forecasting.context import Estimate
from forecasting.forces import force_direction
from forecasting.frequency import Frequency
from forecasting.kernels import kernel
from forecasting.methods import steady
from forecasting.methods.estimates import lift_to_the_mean, recent_median, toward_the_median
from forecasting.methods.fit import Fit, Parts
from forecasting.methods.intermittent import sparse_rate
from forecasting.methods.members import Team, mean_of_the_middle, team
from forecasting.methods.scales import Scaled, scaled
from forecasting.preparation.demand import Demand
from forecasting.preparation.launches import STRAIGHT, has_levelled, is_starting, is_young_launch
from forecasting.preparation.prepared import Prepared
from forecasting.statistics import fit_line, largest

FEWEST_TO_SMOOTH = 4
LATEST_WEIGHTS = np.array([1.0, 2, 3, 4])
FLAT = 0.005  # A trend that moves the forecast by less than this share is called flat.
VISIBLE_SEASON = 0.01


def auto(series: Prepared, horizon: int) -> Fit:
    if series.demand is Demand.ENDED:
        return Fit(np.zeros(horizon), _why_zero(series))
    if series.demand is Demand.SEASONAL:
        return Fit(np.full(horizon, series.base[-1]), "No trend is extended.")
    if series.demand is Demand.INTERMITTENT:
        return _sparse(series, horizon)
    forces = force_direction(series)
    if series.observations < FEWEST_TO_SMOOTH or (
        not forces and is_starting(series.base, series.frequency, after_ramp=len(series.ramp) > 0)
    ):
        return _starting(series, horizon)
    members, units, logs = _team_for(series, horizon, may_level=not forces)
    own_scale, every = logs if series.in_logs else units, members.run(units, logs)
    paths, flat = every[:-1], every[-1]
    path, weights = mean_of_the_middle(paths)
    move, at_the_end = _moves(path, flat)
    is_dropped = forces and at_the_end * forces.sign < 0
    median = flat.copy() if is_dropped else path
    if series.frequency.is_short:
        median = toward_the_median(median, series, logs)
    if series.estimate is Estimate.MEAN:
        lift_to_the_mean(every, members, series, logs)
        path, weights = mean_of_the_middle(paths)
    if series.estimate is Estimate.MEDIAN:
        path = flat = median
    parts = Parts(members.titles, weights, paths)
    if is_dropped:
        path, parts = flat, Parts(["Latest level, with no trend"], np.ones(1), every[-1:])
    if series.effects and series.estimate is Estimate.MEAN:
        weight, steady_path = steady.steady_level(series, own_scale, horizon)
        if weight:
            path, move = path + weight * (steady_path - path), move * (1 - weight)
            median = np.minimum(median, path)
            parts = Parts(
                [*parts.titles, steady.TITLE],
                np.append(parts.weights * (1 - weight), weight),
                np.vstack([parts.paths, steady_path]),
            )
    if forces and is_dropped:
        trend = "The history's trend runs against the stated causal forces, so it is dropped."
        return Fit(path, _explain(trend, series, own_scale), parts, median=median, lean=forces.sign)
    explanation = _explain(_trend(move, series, horizon), series, own_scale)
    return Fit(path, explanation, parts, median=median)


def _team_for(series: Prepared, horizon: int, *, may_level: bool) -> tuple[Team, Scaled, Scaled]:
    """And what its members in units and in logs are given. A stated form decides for all."""
    name = "short periods" if series.frequency.is_short else "usual"
    only = series.in_logs if series.knowledge.functional_form or not series.allows_logs else None
    if may_level and is_young_launch(
        series.base, series.frequency, after_ramp=len(series.ramp) > 0
    ):
        if has_levelled(series.base):
            name = "no trend"
        elif fit_line(series.base)[4] < STRAIGHT:
            name = "climbing"
        elif only is None:
            only = False  # A launch does not keep up its growth in percent.
    units = scaled(series, horizon, in_logs=bool(only))
    logs = scaled(series, horizon, in_logs=True) if only is None else units
    is_seasonal = len(units.season) > 1
    return team(name, is_seasonal=is_seasonal, in_logs=series.in_logs, only=only), units, logs


@kernel
def _moves(path: Floats, flat: Floats) -> tuple[float, float]:
    """How far the trend takes the forecast, as shares of the level: overall, and at the end."""
    level, apart = 0.0, np.empty(len(path))
    for value in flat:
        level += abs(value) / len(flat)
    for h in range(len(path)):
        apart[h] = (path[h] - flat[h]) / max(level, FLAT)
    return fit_line(apart)[1] * len(path) if len(path) > 1 else apart[0], apart[-1]


def _starting(series: Prepared, horizon: int) -> Fit:
    latest = series.base[-len(LATEST_WEIGHTS) :]
    weights = LATEST_WEIGHTS[-len(latest) :]
    return Fit(
        np.full(horizon, latest @ weights / weights.sum()),
        f"An item's first {series.frequency.unit}s are no trend to extend, "
        "so the forecast holds their latest level.",
        lean=int(series.base[0] < 0.5 * latest.mean()),
    )


def _sparse(series: Prepared, horizon: int) -> Fit:
    y, is_mean = series.base, series.estimate is not Estimate.MEDIAN
    path = np.full(horizon, sparse_rate(y) if is_mean else recent_median(y, series))
    if series.effects and is_mean:
        plain = Scaled(False, y, np.zeros(1), np.zeros(horizon))
        weight, steady_path = steady.steady_level(series, plain, horizon)
        path += weight * (steady_path - path)
    return Fit(
        path,
        f"Demand is sparse: {np.count_nonzero(series.filled)} of {len(y)} "
        f"{series.frequency.unit}s had any. "
        "Nothing tells when the next will come, so the line is flat, at the recent "
        + ("average rate." if is_mean else "median."),
    )


def _why_zero(series: Prepared) -> str:
    sales = np.flatnonzero(series.filled > 0)
    if series.knowledge.ended:
        return "It is stated to have ended, so the forecast is zero."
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
    patterns = [series.season_name] if largest(scale.season) > VISIBLE_SEASON else []
    if series.long_season_length and largest(scale.long_season_ahead) > VISIBLE_SEASON:
        patterns.append("weekly" if series.frequency is Frequency.HOURLY else "yearly")
    if patterns:
        sentences.append(f"It repeats the {' and the '.join(patterns)} pattern.")
    return " ".join(sentences)
