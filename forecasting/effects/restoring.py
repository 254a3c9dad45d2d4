"""Putting the known effects back into a forecast of the baseline."""

from dataclasses import replace
from typing import Any

import numpy as np

from forecasting.arrays import Floats
from forecasting.effects.series import Effects
from forecasting.result import EffectAmounts, Forecast

NORMAL = {"80": 1.28, "95": 1.96}


def with_effects(made: Forecast, effects: Effects, ceiling: float) -> Forecast:
    horizon = len(made.point)
    factors, doubt = effects.ahead(horizon), effects.doubt(horizon)
    point = np.minimum(made.point * factors, ceiling)
    limits: dict[str, Any] = {}
    for level, z in NORMAL.items():
        low, high = (getattr(made, f"{side}_{level}") * factors for side in ("lo", "hi"))
        if doubt.any():
            floor = np.minimum(low, 0)
            low = np.maximum(point - np.hypot(point - low, point * np.expm1(-z * doubt)), floor)
            high = point + np.hypot(high - point, point * np.expm1(z * doubt))
        limits |= {f"lo_{level}": np.minimum(low, point), f"hi_{level}": np.minimum(high, ceiling)}
    caveats = list(effects.caveats(horizon))
    each = _per_unit_of_log(made.point, point, np.log(factors))
    return replace(
        made,
        point=point,
        explanation=" ".join([made.explanation, *effects.remarks(horizon), *caveats]),
        assumed=tuple(caveats),
        components=tuple(
            replace(one, point=np.minimum(one.point * factors, ceiling)) for one in made.components
        ),
        baseline=made.point,
        effects=tuple(
            EffectAmounts(row.name, row.kind, each * np.log(row.factors))
            for row in effects.rows_ahead(horizon)
        ),
        **limits,
    )


def _per_unit_of_log(baseline: Floats, point: Floats, logs: Floats) -> Floats:
    """Effects multiply, so each has a share of the whole change by its log, whatever the order."""
    is_moved = np.abs(logs) > 1e-9
    return np.where(is_moved, (point - baseline) / np.where(is_moved, logs, 1), baseline)
