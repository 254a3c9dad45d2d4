"""Moving the series' forecasts toward what their totals' own forecasts say."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from forecasting.arrays import Floats, Ints
from forecasting.hierarchy.least_squares import Summing
from forecasting.measures import ratios
from forecasting.result import Forecast

CELLS_AT_ONCE = 1_500_000  # Series times periods, which bounds the memory.
LARGEST_FACTOR = 2.0  # No forecast is more than doubled or halved.
MOST_DOUBT = 1.0  # A series' spread over its level. Slow movers would otherwise take up every gap.
LEAST_SPREAD = 1e-3  # Of a total, as a share of its series' spreads.


def spread_of(forecast: Forecast) -> float:
    """The 80% interval's width in the first period that is in season, scaled to the mean level."""
    sizes, widths = np.abs(forecast.point), forecast.hi_80 - forecast.lo_80
    level = sizes.sum() / len(sizes)
    first = (sizes >= 0.5 * level).argmax()
    return float(widths[first] * (level / sizes[first] if sizes[first] else 1.0))


def reconcile(
    points: Floats,
    spreads: Floats,
    members: Sequence[Ints],
    total_points: Floats,
    total_spreads: Floats,
) -> Floats:
    """The series' points, by weighted least squares with the spreads as variances.

    In each period they are p + WS'(V + SWS')⁻¹(t - Sp), where S sums the series' points p into the
    totals t, and the diagonals W and V hold the spreads, in proportion to that period's forecasts.

    `points` has a row for each series and `total_points` one for each of `members`. A total that is
    NaN is ignored. A series that is NaN stays so, and counts as zero in its totals.
    """
    result = np.array(points, dtype=float)
    if not result.size or not len(members):
        return result
    usable = np.isfinite(total_points).all(axis=1) & np.isfinite(total_spreads)
    summing, kept = Summing.of(members, usable, len(points))
    if not kept.size:
        return result
    horizon, step = result.shape[1], max(CELLS_AT_ONCE // len(points), 1)
    blocks = [slice(at, at + step) for at in range(0, horizon, step)]
    sums = [np.abs(_finite(result[:, block])).sum(axis=1, keepdims=True) for block in blocks]
    levels = np.sum(sums, axis=0) / horizon
    doubts = _finite(ratios(spreads[:, None], levels)).clip(0, MOST_DOUBT)
    total_doubts = _finite(ratios(total_spreads[kept, None], summing.up(levels)))
    for block in blocks:
        own = _finite(result[:, block])
        result[:, block] *= _factors(summing, own, doubts, total_points[kept, block], total_doubts)
    return result


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, 0.0)


def _factors(
    summing: Summing, own: Floats, doubts: Floats, totals: Floats, total_doubts: Floats
) -> Floats:
    unit = np.abs(own).max() or 1.0  # Squares of very large or small values stay in range.
    own, totals = own / unit, totals / unit
    weights, gaps = doubts * np.abs(own), totals - summing.up(own)
    spreads = np.maximum(total_doubts * summing.up(np.abs(own)), LEAST_SPREAD * summing.up(weights))
    # A total further from its series than either interval is wide has missed what they know, such
    # as an ending. The further it is, the less it counts.
    reach = np.maximum(spreads, np.sqrt(summing.up(weights**2)))
    excess = _finite(ratios(np.abs(gaps), reach)).clip(1, 1e9)
    variances = spreads + np.maximum(spreads, summing.up(weights)) * (excess**2 - 1)
    factors = 1 + doubts * np.sign(own) * summing.pulls(weights, variances, gaps)
    return factors.clip(1 / LARGEST_FACTOR, LARGEST_FACTOR)


def pulled(forecast: Forecast, point: Floats) -> Forecast:
    """The forecast moved to `point`. Its intervals keep their width, unless zero stops them.

    A lower limit of zero is not lifted, or every period without a sale would fall outside it.
    """
    shift = point - forecast.point
    floor = np.where((forecast.lo_95 >= 0) & (point >= 0), 0.0, -np.inf)

    def lower(limit: Floats) -> Floats:
        moved = limit + np.where(limit == 0, np.minimum(shift, 0), shift)
        return np.minimum(np.maximum(moved, floor), point)

    return replace(
        forecast,
        point=point,
        lo_80=lower(forecast.lo_80),
        hi_80=np.maximum(forecast.hi_80 + shift, point),
        lo_95=lower(forecast.lo_95),
        hi_95=np.maximum(forecast.hi_95 + shift, point),
    )


def pulled_again(own: Floats, own_before: Floats, point_before: Floats) -> Floats:
    """The point of a series that is forecast again alone, with each period's factor as it was.

    A forecast that was zero or of another sign has no factor to keep.
    """
    alike = (np.sign(own) * np.sign(own_before) > 0) & np.isfinite(point_before)
    factors = np.divide(point_before, own_before, out=np.ones(len(own)), where=alike)
    again = own * factors.clip(1 / LARGEST_FACTOR, LARGEST_FACTOR)
    return np.where(alike & (own == own_before), point_before, again)
