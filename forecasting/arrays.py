"""The array types that the libraries pass around. A missing value is NaN."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def window(first: int, values: Floats, start: int, count: int) -> Floats:
    """Of values that begin at period `first`, those from `start`; NaN where there are none."""
    seen = np.full(count, np.nan)
    low, high = max(first, start), min(first + len(values), start + count)
    if low < high:
        seen[low - start : high - start] = values[low - first : high - first]
    return seen


def overlaid(beneath: Floats, over: Floats) -> Floats:
    """`over`, with what is beneath it showing through wherever it is missing."""
    return np.where(np.isnan(over), beneath, over)
