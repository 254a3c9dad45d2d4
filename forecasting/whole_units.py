"""Rounding that loses nothing from a total."""

from dataclasses import replace

import numpy as np

from forecasting.arrays import Floats
from forecasting.result import Forecast

GOLDEN = (5**0.5 - 1) / 2  # Its multiples' fractions spread most evenly between 0 and 1.


def rounded_along(values: Floats, head_start: float = 0.5) -> Floats:
    """Whole numbers whose running sum stays within one of the values' own."""
    whole = np.floor(values)
    return whole + np.diff(np.floor(np.cumsum(values - whole) + head_start), prepend=0)


def in_whole_units(made: Forecast, *, number: int, start: int) -> Forecast:
    """Each series' running sum has its own head start, which moves on with the first period.

    Otherwise slow movers would all sell in the same periods, those under half a unit over the
    horizon would never sell, and no unit would ever come nearer from one cycle to the next.
    """
    head_start = (number * GOLDEN + made.point[0] % 1 * start) % 1
    point = rounded_along(made.point, float(np.clip(head_start, 1e-6, 1 - 1e-6)))
    return replace(
        made,
        point=point,
        baseline=None if made.baseline is None else made.baseline + point - made.point,
        lo_80=np.minimum(made.lo_80.round(), point),
        hi_80=np.maximum(made.hi_80.round(), point),
        lo_95=np.minimum(made.lo_95.round(), point),
        hi_95=np.maximum(made.hi_95.round(), point),
    )
