"""Moving the series' forecasts toward what their totals' own forecasts say."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from forecasting.arrays import Floats, Ints
from forecasting.hierarchy.least_squares import Summing
from forecasting.measures import ratios
from forecasting.result import Forecast

CELLS_AT_ONCE = 1_500_000  # Series times periods, which bounds the memory.
LEAST_SPREAD = 1e-3  # Of a total, as a share of its series' spreads.
ROUNDS = 4  # Of holding at zero the series that would pass it.
LARGEST_FACTOR = 3.0


def spread_of(forecast: Forecast) -> float:
    """The 80% interval's width in the first period that expects anything, at the mean level."""
    sizes, widths = np.abs(forecast.point), forecast.hi_80 - forecast.lo_80
    first = int(np.argmax(sizes >= 0.5 * sizes.mean()))
    return float(widths[first] * (sizes.mean() / sizes[first] if sizes[first] else 1.0))


def reconcile(
    points: Floats,
    spreads: Floats,
    members: Sequence[Ints],
    total_points: Floats,
    total_spreads: Floats,
) -> Floats:
    """The series' points, by weighted least squares with the spreads as variances.

    `points` has a row for each series and `total_points` one for each of `members`. A total that is
    NaN is ignored, and a series that is NaN stays so.
    """
    result = np.array(points, dtype=float)
    if not result.size or not len(members):
        return result
    usable = np.isfinite(total_points).all(axis=1) & np.isfinite(total_spreads)
    summing, kept = Summing.of(members, usable, len(points))
    if not kept.size:
        return result
    step = max(CELLS_AT_ONCE // len(points), 1)
    blocks = [slice(at, at + step) for at in range(0, result.shape[1], step)]
    levels = (
        sum(np.abs(_finite(result[:, block])).sum(axis=1) for block in blocks) / result.shape[1]
    )
    doubts = np.nan_to_num(ratios(_finite(spreads), levels))[:, None]
    total_doubts = np.nan_to_num(ratios(total_spreads[kept, None], summing.up(levels[:, None])))
    for block in blocks:
        own = _finite(result[:, block])
        variances = total_doubts * summing.up(np.abs(own))
        moved = _solved(summing, own, doubts * np.abs(own), total_points[kept, block], variances)
        np.copyto(result[:, block], moved, where=own != 0)
    return result


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, 0.0)


def _solved(
    summing: Summing, own: Floats, weights: Floats, totals: Floats, variances: Floats
) -> Floats:
    variances = np.maximum(variances, LEAST_SPREAD * summing.up(weights))
    for _ in range(ROUNDS):
        moved = own + weights * summing.pulls(weights, variances, totals - summing.up(own))
        crossed = moved * own < 0
        if not crossed.any():
            break
        moved[crossed] = 0.0
        own, weights = np.where(crossed, 0.0, own), np.where(crossed, 0.0, weights)
    return moved


def pulled(forecast: Forecast, point: Floats) -> Forecast:
    """The forecast moved to `point`. Its intervals keep their width, unless zero stops them."""
    shift = point - forecast.point
    floor = np.where((forecast.lo_95 >= 0) & (point >= 0), 0.0, -np.inf)
    return replace(
        forecast,
        point=point,
        lo_80=np.minimum(np.maximum(forecast.lo_80 + shift, floor), point),
        hi_80=np.maximum(forecast.hi_80 + shift, point),
        lo_95=np.minimum(np.maximum(forecast.lo_95 + shift, floor), point),
        hi_95=np.maximum(forecast.hi_95 + shift, point),
    )


def pulled_again(own: Floats, own_before: Floats, point_before: Floats) -> Floats:
    """The point of a series that is forecast again alone, with each period's factor as it was.

    A factor says nothing of a forecast of another sign, and a large one, which comes of a tiny
    forecast, adds no more than it did before or than `LARGEST_FACTOR` would.
    """
    alike = own * own_before > 0
    pull = np.where(alike, point_before - own_before, 0.0)
    scaled = pull * np.divide(own, own_before, out=np.zeros(len(own)), where=alike)
    most = np.maximum(np.abs(pull), (LARGEST_FACTOR - 1) * np.abs(own))
    return np.where(own == own_before, point_before, own + np.clip(scaled, -most, most))
