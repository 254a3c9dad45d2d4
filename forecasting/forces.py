"""Which way stated causal forces push a series."""

import numpy as np

from forecasting.knowledge import CausalForces, Direction
from forecasting.preparation.prepared import Prepared
from forecasting.statistics import fit_line


def basic_trend(series: Prepared) -> Direction:
    stated = series.knowledge.overruled.get("basic_trend")
    return Direction(str(stated)) if stated else direction_of(fit_line(series.adjusted)[1])


def direction_of(slope: float) -> Direction:
    """A flat line counts as up, so that a constant series' two trends agree."""
    return Direction.DOWN if slope < -1e-12 else Direction.UP


def target_mean(series: Prepared) -> float:
    """Where regressing forces lead, on the working scale."""
    if series.knowledge.mean is None:
        return float(series.adjusted.mean())
    mean = series.knowledge.mean / series.unit
    return float(np.log(max(mean, 1e-6))) if series.in_logs else mean


def force_direction(series: Prepared) -> Direction | None:
    match series.knowledge.causal_forces:
        case CausalForces.GROWTH:
            return Direction.UP
        case CausalForces.DECAY:
            return Direction.DOWN
        case CausalForces.SUPPORTING:
            return basic_trend(series)
        case CausalForces.OPPOSING:
            return direction_of(-basic_trend(series).sign)
        case CausalForces.REGRESSING:
            return direction_of(target_mean(series) - series.adjusted[-1])
        case CausalForces.UNKNOWN:
            return None
