"""What the zeros in a series mean: sparse demand, a late launch, or an item that has ended."""

from enum import Enum, auto

import numpy as np

from forecasting.arrays import Floats
from forecasting.preparation.seasons import seasonal_indices

SPARSE_SHARE = 1 - 1 / 1.32  # Syntetos, Boylan & Croston (2005): demand every 1.32 periods.
SEASONAL_ZEROS = 0.5  # Share of the zeros' variance that the season must explain.
FEWEST_ZEROS_TO_END = 4
FEWEST_SALES_SINCE_LAUNCH = 4


class Demand(Enum):
    REGULAR = auto()
    INTERMITTENT = auto()
    SEASONAL = auto()  # None for a part of every year.
    ENDED = auto()


def classify(
    y: Floats, season_length: int, ending: int = FEWEST_ZEROS_TO_END
) -> tuple[Demand, int]:
    """The kind of demand, and how many opening zeros came before a launch.

    It takes `ending` zeros to end an item.
    """
    if y.min() != 0:
        return Demand.REGULAR, 0
    sales = np.flatnonzero(y > 0)
    if not sales.size:
        return Demand.ENDED, 0
    first, last = int(sales[0]), int(sales[-1])
    if sales.size < FEWEST_SALES_SINCE_LAUNCH or _is_sparse(y[first : last + 1], season_length):
        return Demand.INTERMITTENT, 0
    longest_pause = int(np.diff(sales).max()) - 1
    launch = first if first > 2 * longest_pause + 1 else 0
    silence = len(y) - 1 - last
    if silence >= max(ending, 2 * longest_pause + 1):
        # Only after a long life: a short burst of sales may be sparse demand, or a season.
        lived = last - first >= max(season_length, 2 * FEWEST_ZEROS_TO_END)
        return (Demand.ENDED, launch) if lived else (Demand.INTERMITTENT, 0)
    if _is_sparse(y[launch:], season_length):
        return Demand.INTERMITTENT, 0
    return Demand.REGULAR, launch


def _is_sparse(y: Floats, season_length: int) -> bool:
    """Many zeros, and not merely a shop that is closed at night or in winter."""
    zeros = (y == 0).astype(float)
    if zeros.mean() <= SPARSE_SHARE:
        return False
    return bool(seasonal_indices(zeros, season_length).var() < SEASONAL_ZEROS * zeros.var())
