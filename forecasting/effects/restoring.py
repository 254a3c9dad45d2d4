"""Putting the known effects back into a forecast of the baseline."""

from dataclasses import replace

import numpy as np

from forecasting.arrays import Floats
from forecasting.effects.series import Effects
from forecasting.kernels import kernel
from forecasting.result import Component, EffectAmounts, Forecast

NORMAL = (1.28, 1.96)


def with_effects(made: Forecast, effects: Effects, ceiling: float) -> Forecast:
    horizon = len(made.point)
    factors, doubt = effects.ahead(horizon), effects.doubt(horizon)
    point = np.minimum(made.point * factors, ceiling)
    plain = np.array([made.lo_80, made.hi_80, made.lo_95, made.hi_95])
    lo_80, hi_80, lo_95, hi_95 = _limits(plain, point, factors, doubt, float(ceiling))
    caveats = list(effects.caveats(horizon))
    each = _per_unit_of_log(made.point, point, np.log(factors))
    return replace(
        made,
        point=point,
        explanation=" ".join([made.explanation, *effects.remarks(horizon), *caveats]),
        assumed=tuple(caveats),
        components=tuple(
            Component(one.title, one.weight, np.minimum(one.point * factors, ceiling))
            for one in made.components
        ),
        baseline=made.point,
        effects=tuple(
            EffectAmounts(row.name, row.kind, each * np.log(row.factors))
            for row in effects.rows_ahead(horizon)
        ),
        lo_80=lo_80,
        hi_80=hi_80,
        lo_95=lo_95,
        hi_95=hi_95,
    )


@kernel
def _limits(plain: Floats, point: Floats, factors: Floats, doubt: Floats, ceiling: float) -> Floats:
    """Each interval's lower and upper row, with the factors and the doubt about them."""
    limits = np.empty(plain.shape)
    for level, z in enumerate(NORMAL):
        for h, middle in enumerate(point):
            low, high = plain[2 * level, h] * factors[h], plain[2 * level + 1, h] * factors[h]
            if doubt[h]:
                below = np.hypot(middle - low, middle * np.expm1(-z * doubt[h]))
                low = max(middle - below, min(low, 0.0))
                high = middle + np.hypot(high - middle, middle * np.expm1(z * doubt[h]))
            limits[2 * level, h], limits[2 * level + 1, h] = min(low, middle), min(high, ceiling)
    return limits


def _per_unit_of_log(baseline: Floats, point: Floats, logs: Floats) -> Floats:
    """Effects multiply, so each has a share of the whole change by its log, whatever the order."""
    is_moved = np.abs(logs) > 1e-9
    return np.where(is_moved, (point - baseline) / np.where(is_moved, logs, 1), baseline)
